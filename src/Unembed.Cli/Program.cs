using Unembed.Cli;
using Unembed.Pipeline;

switch (args)
{
    case ["extract", ..]:
        WarmUp.ForDocument(policy: null);
        break;
    case ["sanitize", ..]:
        WarmUp.ForDocument(policy: "safe");
        break;
    case ["migrate", ..]:
        WarmUp.ForMigration();
        break;
    case ["serve", ..]:
        WarmUp.ForService();
        break;
}

return await CommandLine.RunAsync(args);

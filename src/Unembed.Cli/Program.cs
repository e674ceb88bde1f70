using Unembed.Cli;
using Unembed.Pipeline;

switch (args)
{
    case ["extract" or "sanitize", ..]:
        WarmUp.ForDocument();
        break;
    case ["migrate", ..]:
        WarmUp.ForMigration();
        break;
    case ["serve", ..]:
        WarmUp.ForService();
        break;
}

return await CommandLine.RunAsync(args);

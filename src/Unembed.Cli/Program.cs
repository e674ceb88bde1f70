using Unembed.Cli;

WarmUp.BeginFor(args is [var command, ..] ? command : null);
return await CommandLine.RunAsync(args);

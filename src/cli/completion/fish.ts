import { type CommandOutline, type FlagOutline, quoted, type Values } from "./outline.js";

const offer = (values: Values): string => (values === "files" ? "-F" : `-f -a ${quoted(values.join(" "))}`);

const flagRule = ({ names, description, values }: FlagOutline): string =>
  [
    ...names.map((name) => (name.startsWith("--") ? `-l ${name.slice(2)}` : `-s ${name.slice(1)}`)),
    ...(values ? [`-r ${offer(values)}`] : []),
    `-d ${quoted(description)}`,
  ].join(" ");

const commandRules = ({ name, summary, flags, values }: CommandOutline): string[] => [
  `-n __fish_use_subcommand -a ${name} -d ${quoted(summary)}`,
  ...[offer(values), ...flags.map(flagRule)].map((rule) => `-n '__hostform_runs ${name}' ${rule}`),
];

export const fishCompletion = (commands: readonly CommandOutline[]): string => `function __hostform_runs
    set -l words (commandline -opc)
    test "$words[2]" = $argv[1]
end
${["-f", ...commands.flatMap(commandRules)].map((rule) => `complete -c hostform ${rule}`).join("\n")}
`;

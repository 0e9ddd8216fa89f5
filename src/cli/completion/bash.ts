import { type CommandOutline, quoted, type Values } from "./outline.js";

const offer = (values: Values): string => (values === "files" ? "files=1" : `words=${quoted(values.join(" "))}`);

/** The patterns match `command previous-word current-word`; the first that fits decides. */
const cases = ({ name, flags, values }: CommandOutline): string[] => [
  ...flags.flatMap((flag) =>
    flag.values
      ? [`${flag.names.map((spelling) => `"${name} ${spelling} "*`).join("|")}) ${offer(flag.values)} ;;`]
      : [],
  ),
  `"${name} "*" -"*) ${offer(flags.flatMap((flag) => flag.names.slice(-1)))} ;;`,
  values === "files" ? `"${name} "*) ${offer(values)} ;;` : `"${name} ${name} "*) ${offer(values)} ;;`,
];

export const bashCompletion = (commands: readonly CommandOutline[]): string => `_hostform() {
  local current=\${COMP_WORDS[COMP_CWORD]} words= files=
  if ((COMP_CWORD == 1)); then
    ${offer([...commands.map(({ name }) => name), "--help", "--version"])}
  else
    case "\${COMP_WORDS[1]} \${COMP_WORDS[COMP_CWORD-1]} $current" in
      ${commands.flatMap(cases).join("\n      ")}
    esac
  fi
  COMPREPLY=($(compgen -W "$words" -- "$current"))
  if [[ $files ]]; then compopt -o default 2>/dev/null; fi
}
complete -F _hostform hostform
`;

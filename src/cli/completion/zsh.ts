import { type CommandOutline, type FlagOutline, quoted, type Values } from "./outline.js";

const offer = (values: Values): string =>
  values === "files" ? "_files" : values.length > 0 ? `(${values.join(" ")})` : " ";

const flagSpecs = ({ names, description, values }: FlagOutline): string[] =>
  names.map((name) => `*${name}[${description.replace(/[[\]:]/g, "\\$&")}]${values ? `:value:${offer(values)}` : ""}`);

function commandCase({ name, flags, values }: CommandOutline): string {
  const specs = [...flags.flatMap(flagSpecs), `1:argument:${offer(values)}`, "*:argument: "];
  return `${name}) _arguments \\\n      ${specs.map(quoted).join(" \\\n      ")} ;;`;
}

export const zshCompletion = (commands: readonly CommandOutline[]): string => `#compdef hostform
_hostform() {
  local -a subcommands=(
    ${commands.map(({ name, summary }) => quoted(`${name}:${summary}`)).join("\n    ")}
  )
  if ((CURRENT == 2)); then
    _describe command subcommands
    return
  fi
  shift words
  ((CURRENT--))
  case $words[1] in
    ${commands.map(commandCase).join("\n    ")}
  esac
}
# Saved as _hostform in fpath, this file is the function; evaluated, it registers it.
if [[ $funcstack[1] == _hostform ]]; then _hostform "$@"; else compdef _hostform hostform; fi
`;

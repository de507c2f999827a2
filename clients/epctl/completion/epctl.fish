# fish completion for epctl. "epctl --complete" knows the commands and flags.

function __epctl_complete
    set -l words (commandline -opc)
    set -l typed (commandline -ct)
    for line in ($words[1] --complete $words[2..] "$typed" 2>/dev/null)
        if test "$line" = :files
            set -l lead (string match -r -- '^--[a-z-]+=' "$typed")
            set -l path (string replace -r -- '^--[a-z-]+=' '' "$typed")
            printf '%s\n' "$lead"(__fish_complete_path "$path")
        else
            printf '%s\n' $line
        end
    end
end

complete -c epctl -f -a '(__epctl_complete)'

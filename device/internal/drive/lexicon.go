package drive

import (
	"fmt"
	"strings"

	"github.com/BurntSushi/toml"

	"stagewright/device"
)

// ParseCommands reads an embedded list of [[command]] rows. A row with "only" is for that model alone.
func ParseCommands(text, modelID string) (commands []device.Command) {
	var file struct {
		Command []struct {
			device.Command
			Only string
		}
	}
	if meta, err := toml.Decode(text, &file); err != nil || len(meta.Undecoded()) > 0 {
		panic(fmt.Sprint("the list of commands: ", err, meta.Undecoded()))
	}
	for _, row := range file.Command {
		if row.Only == "" || row.Only == modelID {
			commands = append(commands, row.Command)
		}
	}
	return commands
}

// ParameterCommand is the command that reads or writes a row of the table.
func ParameterCommand(p *device.Parameter, name, syntax string, writes bool) device.Command {
	command := device.Command{Name: name, Syntax: syntax, Help: "Reads: " + p.Label + ".", Page: "Parameters", Shell: "get"}
	if writes {
		command.Help, command.Shell = "Sets: "+p.Label+".", "set"
	}
	return command
}

// FindCommand returns the command with the longest name that starts the line.
func FindCommand(commands []device.Command, line string) (found device.Command, known bool) {
	line = strings.ToUpper(line)
	for _, command := range commands {
		if strings.HasPrefix(line, command.Name) && len(command.Name) > len(found.Name) {
			found, known = command, true
		}
	}
	return found, known
}

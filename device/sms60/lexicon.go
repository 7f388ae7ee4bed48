package sms60

import (
	_ "embed"
	"slices"
	"strings"
	"sync"

	"stagewright/device"
	"stagewright/device/internal/drive"
)

var _ device.Lexicon = model{}

//go:embed commands.toml
var commandsText string

var otherCommands = sync.OnceValue(func() []device.Command { return drive.ParseCommands(commandsText, model{}.ID()) })

// Commands are in the order of the alphabet, each query after its setter.
func (model) Commands() []device.Command {
	commands := slices.Clone(otherCommands())
	for _, p := range slices.Concat(table().Stored(1), table().Stored(device.Global)) {
		addressee, value := p.Name+"<n>", "=<value>"
		if p.Global {
			addressee = p.Name
		}
		if p.Name == "JPLA" || p.Name == "JDIR" {
			value = "=<x><y>"
		}
		commands = append(commands,
			drive.ParameterCommand(p, p.Name, addressee+value, true), drive.ParameterCommand(p, "?"+p.Name, "?"+addressee, false))
	}
	slices.SortStableFunc(commands, func(a, b device.Command) int {
		return strings.Compare(strings.TrimPrefix(a.Name, "?"), strings.TrimPrefix(b.Name, "?"))
	})
	return commands
}

// polls is the queries that watch an axis.
var polls = strings.Fields("?ST ?MOV ?SWn ?CNTn ?RDNEn ?VACTn ?POSn")

func (model) Listen() device.Listener {
	return &drive.LineListener{Explain: func(sent, reply string) (string, bool) {
		r := parse(strings.TrimSpace(sent))
		if reply == "" {
			return explainLine(r), slices.Contains(polls, r.form)
		}
		return explainReply(r, legible(reply)), slices.Contains(polls, r.form)
	}}
}

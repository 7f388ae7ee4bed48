package ps3x

import (
	"cmp"
	_ "embed"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"stagewright/device"
	"stagewright/device/internal/drive"
)

//go:embed commands.toml
var commandsText string

var _ device.Lexicon = (*model)(nil)

func (m *model) Commands() []device.Command {
	if m.otherBoard {
		return nil
	}
	commands := drive.ParseCommands(commandsText, m.id)
	for i := range commands {
		commands[i].Help += "."
	}
	for _, p := range slices.Concat(m.Table().Stored(1), m.Table().Stored(device.Global)) {
		address := "<n>"
		if p.Global {
			address = ""
		}
		commands = append(commands, drive.ParameterCommand(p, "?"+p.Name, "?"+p.Name+address, false))
		if len(p.Choices) == 0 || p.Choices[0].Word == "" {
			commands = append(commands, drive.ParameterCommand(p, p.Name, p.Name+address+"=<value>", true))
			continue
		}
		for _, choice := range p.Choices {
			command := drive.ParameterCommand(p, choice.Word, choice.Word+address, true)
			command.Help = fmt.Sprintf("Sets: %s %s.", p.Label, strings.ToLower(choice.Label))
			commands = append(commands, command)
		}
	}
	return commands
}

// polls are the queries that are repeated to watch an axis or its signals.
var polls = strings.Fields("?ASTAT ?CNT ?REFST ?ESTAT ?LSTAT ?AXSIGNALS ?INPUTS ?OUTPUTS ?ANIN ?OPWM ?EMERGINP ?PWMSSTATE ?APWMS ?POSERR")

// commandForm gives a line's name, the number after it, and its value.
var commandForm = regexp.MustCompile(`^(\??[A-Z]+) *(\d*) *(?:= *(.*))?$`)

func (m *model) Listen() device.Listener {
	commands := map[string]device.Command{}
	for _, command := range m.Commands() {
		commands[command.Name] = command
	}
	return &drive.LineListener{Explain: func(sent, reply string) (string, bool) {
		reply = strings.TrimSpace(drive.Spelled([]byte(reply)))
		if reply == "OK" {
			return "Done", false
		}
		parts := commandForm.FindStringSubmatch(strings.ToUpper(strings.TrimSpace(sent)))
		if parts == nil || commands[parts[1]].Name == "" {
			return "", false
		}
		u := utterance{Command: commands[parts[1]], number: parts[2], value: drive.Spelled([]byte(parts[3]))}
		u.row = m.Table().Find(strings.TrimPrefix(u.Name, "?"))
		if reply == "" {
			return u.request(), slices.Contains(polls, u.Name)
		}
		return u.answer(reply), slices.Contains(polls, u.Name)
	}}
}

// utterance is a line that was sent, taken apart.
type utterance struct {
	device.Command
	number, value string
	row           *device.Parameter // nil unless it reads or writes one
}

var firstField = regexp.MustCompile(`^\??[A-Z]+\[?<([^>]+)>`)

// subject names what the number after the command stands for: "axis 1", "line 20".
func (u utterance) subject() string {
	switch field := firstField.FindStringSubmatch(u.Syntax); {
	case u.number == "" || field == nil:
		return ""
	case field[1] == "n":
		return "axis " + u.number
	case strings.Contains(field[1], " "):
		return u.number
	default:
		return field[1] + " " + u.number
	}
}

func (u utterance) setting() string {
	if u.subject() == "" {
		return "“" + u.row.Label + "”"
	}
	return "“" + u.row.Label + "” of " + u.subject()
}

func (u utterance) request() string {
	switch {
	case u.row != nil && u.Name[0] == '?':
		return "Asks for " + u.setting()
	case u.row != nil && u.value != "":
		return "Sets " + u.setting() + " to " + u.spoken(u.value)
	}
	text := strings.TrimSuffix(u.Help, ".")
	if details := strings.Trim(u.subject()+": "+u.value, ": "); details != "" {
		text += " (" + details + ")"
	}
	return text
}

func (u utterance) answer(reply string) string {
	switch {
	case u.Name == "?ASTAT":
		return statesInWords(reply)
	case u.Name == "?MSG":
		digits, _, _ := strings.Cut(reply, " ")
		code, err := strconv.Atoi(digits)
		if err != nil {
			return ""
		}
		if code == 0 {
			return "Nothing was refused"
		}
		return "Refused: " + cmp.Or(reasons[code], "the manual doesn't list this message")
	case u.Name == "SASTEP":
		return "The next line is " + reply
	case u.Name[0] != '?':
		return ""
	case u.row != nil:
		return u.setting() + " is " + u.spoken(reply)
	}
	return "Reply to: " + u.request()
}

// spoken adds a choice's label to its number.
func (u utterance) spoken(value string) string {
	if raw, err := u.row.ParseRaw(value); err == nil {
		if choice, listed := u.row.Choice(raw); listed && choice.Label != value {
			return value + " (" + choice.Label + ")"
		}
	}
	return value
}

func statesInWords(letters string) string {
	words := make([]string, len(letters))
	for i := range len(letters) {
		words[i] = fmt.Sprintf("%d %s", i+1, conditionOf(letters[i]).State)
	}
	return "Axes: " + strings.Join(words, ", ")
}

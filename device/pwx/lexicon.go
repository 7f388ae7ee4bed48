package pwx

import (
	_ "embed"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"sync"

	"stagewright/device"
	"stagewright/device/internal/drive"
)

var _ device.Lexicon = model{}

//go:embed commands.toml
var commandsText string

var commands = sync.OnceValue(func() (list []device.Command) {
	for _, p := range table().Stored(0) {
		switch p.Name {
		case "GH": // a reference run, which commands.toml has
		case "RM":
			list = append(list, drive.ParameterCommand(p, p.Name, p.Name, false))
			for _, choice := range p.Choices {
				command := drive.ParameterCommand(p, choice.Word, choice.Word, true)
				command.Help = grammar[choice.Word].says + "."
				list = append(list, command)
			}
		default:
			command := drive.ParameterCommand(p, p.Name, p.Name+"<n>", true)
			command.Help = settingHelp(p)
			list = append(list, command)
		}
	}
	return append(list, drive.ParseCommands(commandsText, "pwx")...)
})

// settingHelp gives the drive's own numbers, which are not the raw values.
func settingHelp(p *device.Parameter) string {
	r := grammar[p.Name]
	if r.words == nil {
		return strings.Replace(r.says, " to %s", fmt.Sprintf(", %g to %g", r.low, r.high), 1) + "."
	}
	var choices []string
	for _, choice := range p.Choices {
		if choice.Value >= 0 {
			choices = append(choices, fmt.Sprintf("%d: %s", choice.Value, strings.ToLower(choice.Label)))
		}
	}
	if len(choices) == 0 {
		return "Chooses the sequence that runs at power-up, 0 to 7, or 8 for none."
	}
	return p.Label + ". " + strings.Join(choices, "; ") + "."
}

func (model) Commands() []device.Command { return slices.Clone(commands()) }

func (model) Listen() device.Listener { return &drive.LineListener{Explain: explain} }

var (
	pollingLine = regexp.MustCompile(`^(?:[0-7](?:PR|RA[123]|E|F)(?: +|$))+$`)
	unaskedLine = map[string]string{"DN": "A move has ended", "L+": "The positive limit switch has ended a move", "L-": "The negative limit switch has ended a move"}
)

func explain(sent, reply string) (meaning string, polling bool) {
	sent, reply = strings.ToUpper(strings.TrimSpace(sent)), strings.ToUpper(strings.TrimSpace(reply))
	switch {
	case reply == "":
		return explainCommands(sent), pollingLine.MatchString(sent)
	case unaskedLine[reply] != "":
		return unaskedLine[reply], false
	case reply == sent || pollingLine.MatchString(reply):
		return "Echo", pollingLine.MatchString(reply)
	}
	words := strings.Fields(sent)
	if len(words) == 0 || !strings.HasPrefix(reply, "*") {
		return "", false
	}
	_, query := splitAddress(words[len(words)-1])
	return explainReply(query, reply), pollingLine.MatchString(sent)
}

// splitAddress returns "" for the address of a command that has none.
func splitAddress(word string) (address string, o order) {
	if word[0] >= '0' && word[0] <= '7' {
		address, word = word[:1], word[1:]
	}
	return address, parseOrder(word)
}

func explainCommands(text string) string {
	var meanings []string
	last := ""
	for word := range strings.FieldsSeq(text) {
		address, o := splitAddress(word)
		meaning, err := o.explain()
		if err != nil {
			meaning = err.Error()
		}
		if address != last && address != "" {
			meaning = "Axis " + address + ": " + meaning
		}
		meanings, last = append(meanings, meaning), address
	}
	return strings.Join(meanings, ". ")
}

func explainReply(query order, reply string) string {
	data := strings.TrimSpace(replyHead.ReplaceAllString(reply, ""))
	var bits device.Raw
	_, notHex := fmt.Sscanf(strings.TrimLeft(data, "0X")+" ", "%X", &bits)
	if strings.Trim(data, "0X") == "" && data != "" {
		notHex = nil
	}
	p := table().Find(query.String())
	switch {
	case query.String() == "RA4" && notHex == nil:
		return fmt.Sprintf("%d steps a turn, waveform %d", resolutions[bits&0b11], bits>>4&0b111)
	case query.is("RA") && p != nil && notHex == nil:
		set := []string{}
		for i, name := range slices.Backward(p.Bits) {
			if bits>>(len(p.Bits)-1-i)&1 == 1 {
				set = append(set, name)
			}
		}
		if len(set) == 0 {
			return p.Label + ": none"
		}
		return p.Label + ": " + strings.Join(set, ", ")
	case query.is("PR", "PZ"):
		return "The position is " + data + " steps"
	}
	asks, err := query.explain()
	if subject, isQuery := strings.CutPrefix(asks, "Asks for "); err == nil && isQuery {
		return "Tells " + subject
	}
	return ""
}

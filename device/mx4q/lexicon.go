package mx4q

import (
	_ "embed"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"

	"stagewright/device"
	"stagewright/device/internal/drive"
	"stagewright/internal/units"
)

var _ device.Lexicon = model{}

//go:embed commands.toml
var commandsText string

var commands = sync.OnceValue(func() []device.Command {
	all := drive.ParseCommands(commandsText, model{}.ID())
	for _, r := range rows() {
		if r.Role != device.Setting || r.Register != "" {
			continue
		}
		sign := ""
		if r.Range[0] < 0 || r.Name == "V" {
			sign = "[-]"
		}
		c := drive.ParameterCommand(&r.Parameter, r.Name, r.Name+sign+"[<hex>]", true)
		c.Help = "Reads or sets: " + r.Label + "."
		all = append(all, c)
	}
	for _, mode := range (model{}).ReferenceModes() {
		name := fmt.Sprint("Z", mode.Number)
		all = append(all, device.Command{Name: name, Syntax: name, Help: mode.Help, Page: "Move", Shell: fmt.Sprint("home --mode ", mode.Number)})
	}
	slices.SortFunc(all, func(a, b device.Command) int { return strings.Compare(a.Name, b.Name) })
	return all
})

func (model) Commands() []device.Command { return slices.Clone(commands()) }

// commandForm is that of section 5.1: a letter, perhaps an extension, and digits.
var commandForm = regexp.MustCompile(`^([@-_]) ?([*+-]?)([0-9A-F]*)$`)

// utterance is the text of a telegram, in its parts.
type utterance struct {
	letter, extension string
	value             device.Raw
	hasValue          bool
}

func parseUtterance(text string) (u utterance, valid bool) {
	parts := commandForm.FindStringSubmatch(text)
	if parts == nil {
		return u, false
	}
	value, err := strconv.ParseInt(parts[3], 16, 32)
	return utterance{parts[1], parts[2], device.Raw(value), err == nil}, err == nil || parts[3] == ""
}

// name returns the text without spaces and leading zeros.
func (u utterance) name() string {
	if !u.hasValue {
		return u.letter + u.extension
	}
	return fmt.Sprintf("%s%s%X", u.letter, u.extension, u.value)
}

func (u utterance) signed() device.Raw {
	if u.extension == "-" {
		return -u.value
	}
	return u.value
}

func lowered(text string) string { return strings.ToLower(text[:1]) + text[1:] }

// explainCommand returns "" for a text that is no command. The words go on after the axis's name.
func explainCommand(u utterance) string {
	r := rowOf(u.letter)
	known, found := drive.FindCommand(commands(), u.name())
	bitwise := map[string]string{
		"*": "keeps only the bits %08b of the %s", "+": "sets the bits %08b of the %s", "-": "clears the bits %08b of the %s",
	}[u.extension]
	switch {
	case !found:
		return ""
	case u.name() == "@":
		return "asks for its address"
	case u.name() == "B":
		return "asks for the trigger point or the captured position, which disarms the trigger"
	case r.Name != "" && !u.hasValue && known.Name == u.letter:
		return "asks for the " + subject(r)
	case (u.letter == "F" || u.letter == "O") && bitwise != "":
		return fmt.Sprintf(bitwise, u.value, subject(r))
	case r.Name != "" && u.hasValue && strings.Contains(known.Syntax, "<"):
		return fmt.Sprintf("sets the %s to %s", subject(r), valueText(r, u.signed()))
	case known.Name == "Z+" || known.Name == "Z-":
		return fmt.Sprintf("shifts the scale by %d counts", u.signed())
	case known.Name != u.name() && known.Name != u.letter:
		return ""
	}
	return lowered(strings.TrimSuffix(known.Help, "."))
}

func subject(r *row) string { return strings.TrimPrefix(lowered(r.Label), "all ") }

func explainReply(query, reply utterance) string {
	r := rowOf(query.name())
	switch {
	case query.letter == "@":
		return fmt.Sprintf("its address is %d", reply.value)
	case query.letter == `\`:
		return "its software is " + firmwareText(reply.value)
	case r.Name != "":
		return lowered(strings.TrimPrefix(r.Label, "All ")) + ": " + valueText(r, reply.signed())
	}
	return fmt.Sprintf("%d of 255", reply.value)
}

// valueText gives a register's value by its fields, its set bits or its unit.
func valueText(r *row, value device.Raw) string {
	value = r.signed(value)
	var parts []string
	for _, name := range fieldsOf(r.Name) {
		parts = append(parts, fmt.Sprintf("%s=%d", name, rowOf(name).from(value)))
	}
	for i, name := range r.Bits {
		if value>>(len(r.Bits)-1-i)&1 != 0 {
			parts = append(parts, strings.TrimSuffix(name, "?"))
		}
	}
	if r.Name == "F" {
		parts = append(parts, textsOf(value, []flagText{
			{negativeBlocked, "negative blocked"}, {positiveBlocked, "positive blocked"}, {jumpMode, "jump mode"}, {otherMode, "M2 or M3"},
		})...)
	}
	unit := map[device.Quantity]string{device.Velocity: "counts/s", device.Acceleration: "counts/s²", device.Percentage: "%"}[r.Quantity]
	switch {
	case len(parts) > 0:
		return listed(parts)
	case len(r.Bits) > 0:
		return "none"
	case r.Name == "K":
		return factorText(value)
	case unit != "":
		return fmt.Sprintf("%d (%s %s)", value, units.Number(float64(value)*scales[r.Name]), unit)
	}
	return fmt.Sprintf("%d counts", value)
}

package pwx

import (
	"errors"
	"regexp"
	"slices"
	"strings"

	"stagewright/device"
	"stagewright/device/internal/drive"
)

const (
	sequenceCount = 8
	// sequenceBytes is the lower of the manual's two figures. Each command counts with its delimiter.
	sequenceBytes = 255
)

var (
	_ device.Sequencer = model{}

	// plainWord can be neither an address nor a second command.
	plainWord = regexp.MustCompile(`^[A-Z][A-Z0-9.+-]*$`)

	// unfit says why a sequence should not hold a command.
	unfit = map[string]string{
		"Z": "Z would reset the drive, and at power-up do so without end; leave it out",
		"F": "F would make the drive deaf, also to a stop; leave it out",
		"E": "E has no use in a sequence; leave it out", "C": "C cannot end a pause from within; leave it out",
	}
	reports = []string{"PR", "RA", "RB", "RC", "RM", "RV", "U", "XC", "XU"}
)

func (model) SequenceRules() device.SequenceRules {
	return device.SequenceRules{Count: sequenceCount, Bytes: sequenceBytes, PowerUp: "XP", NoPowerUp: noSequence}
}

func (m model) SequenceCommands() []device.Command {
	commands := slices.DeleteFunc(m.Commands(), func(c device.Command) bool {
		_, sent := grammar[c.Name]
		return !sent || unfit[c.Name] != "" || slices.Contains(reports, c.Name) || c.Name == "XD" || c.Name == "XT"
	})
	slices.SortFunc(commands, func(a, b device.Command) int { return strings.Compare(a.Name, b.Name) })
	return commands
}

// orders cuts a text into commands. Only ASCII changes its case, so that no other letter turns into a command.
func orders(text string) (list []order) {
	upper := strings.Map(func(r rune) rune {
		if r >= 'a' && r <= 'z' {
			return r - 'a' + 'A'
		}
		return r
	}, text)
	for word := range strings.FieldsSeq(upper) {
		list = append(list, parseOrder(word))
	}
	return list
}

// confined says why a word could act outside the definition that it is sent in.
func confined(word string) error {
	switch {
	case strings.Contains(word, "XT"), strings.Contains(word, "XD"):
		return errors.New("leave out XD and XT; they are put around the commands for you")
	case word[0] >= '0' && word[0] <= '9':
		return errors.New("a command in a sequence has no address, and no space before its number")
	case !plainWord.MatchString(word):
		return errors.New("a command is letters and then a number, with a point for the decimals")
	}
	return nil
}

func (model) CheckSequence(text string) device.Draft {
	const mostWords = sequenceBytes // more than can fit; the rest is only counted
	var found drive.Findings
	var words []string
	list, draft := orders(text), device.Draft{Storable: true}
	misplaced := placeProblems(list[:min(len(list), mostWords)])
	for i, o := range list {
		words, draft.Bytes = append(words, o.String()), draft.Bytes+len(o.String())+1
		if i >= mostWords {
			continue
		}
		meaning, err := o.explain()
		if loose := confined(o.String()); loose != nil {
			err, draft.Storable = loose, false
		} else if err == nil && unfit[o.name]+misplaced[i] != "" {
			err = errors.New(unfit[o.name] + misplaced[i])
		}
		if err != nil {
			meaning = err.Error()
			found.Add(device.Refusal, "", "command %d, %.20q: %v", i+1, o.String(), err)
		}
		draft.Steps = append(draft.Steps, device.SequenceStep{Command: o.String(), Meaning: meaning, Faulty: err != nil})
	}
	if draft.Bytes > sequenceBytes {
		draft.Storable = false
		found.Add(device.Refusal, "", "it takes %d bytes, and a sequence holds %d; split it, and end the first part with XR", draft.Bytes, sequenceBytes)
	}
	draft.Text, draft.Findings = strings.Join(words, " "), slices.Concat(found, oddities(text))
	return draft
}

// placeProblems names, by index, the commands that the manual forbids where they stand.
func placeProblems(list []order) map[int]string {
	problems, loop, homing := map[int]string{}, -1, false
	for i, o := range list {
		switch {
		case o.is("L") && loop >= 0:
			problems[i] = "a loop cannot start inside another; end that with N first"
		case o.is("L"):
			loop = i
		case o.is("N", "Y") && loop < 0:
			problems[i] = o.name + " belongs to a loop; start one with L"
		case o.is("N"):
			loop, homing = -1, false
		case o.is("XR") && loop >= 0:
			problems[i] = "XR is not allowed inside a loop; put it after the N"
		case o.is("IF") && i == len(list)-1:
			problems[i] = "IF needs a command after it"
		case o.is("G", "GH", "TEST") && homing:
			problems[i] = "a move cannot follow GH directly; write the search as L1 GH1 N"
		case o.is("GH"):
			homing = true
		}
	}
	if loop >= 0 {
		problems[loop] = "the loop has no N, so the drive would stop answering"
	}
	return problems
}

// oddities remarks on what is legal, but seldom meant.
func oddities(text string) (found drive.Findings) {
	list := orders(text)
	has := func(list []order, names ...string) bool {
		return slices.ContainsFunc(list, func(o order) bool { return o.is(names...) })
	}
	if first := slices.IndexFunc(list, func(o order) bool { return o.is("G") }); first >= 0 {
		var unset []string
		before := list[:first]
		if !has(before, "MPI", "MPA", "MC") {
			unset = append(unset, "the mode")
		}
		for _, name := range []string{"A", "V", "D"} {
			if !has(before, name) && (name != "D" || !has(before, "MC")) {
				unset = append(unset, name)
			}
		}
		if len(unset) > 0 {
			found.Add(device.Note, "", "Not set before the first G, so left from whatever ran before: %s.", strings.Join(unset, ", "))
		}
	}
	if has(list, "TEST") {
		found.Add(device.Warning, "", "TEST turns the motor without end, and ignores the limit switches.")
	}
	if ignored := outlookOf(device.Sequences{0: text}, 0).ignored; ignored != 0 {
		found.Add(device.Warning, "", "With its LD the drive ignores %s, and can run the stage into its end.", limitNames[ignored])
	}
	if has(list, reports...) {
		found.Add(device.Warning, "", "A report in a sequence is sent unasked, and can be taken for the reply to another query.")
	}
	if slices.Contains(list, order{"SSA", "1"}) {
		found.Add(device.Warning, "", "SSA1 switches the echo off, which cuts a chain of drives.")
	}
	if has(list, "XP") {
		found.Add(device.Warning, "", "XP changes the power-up choice when it runs, and Stagewright will not know of it.")
	}
	return found
}

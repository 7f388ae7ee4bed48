// Package lexicon helps someone who types raw commands.
package lexicon

import (
	"slices"
	"strings"

	"stagewright/device"
)

// Of returns a model's commands, or none.
func Of(model device.Model) []device.Command {
	if lexicon, has := model.(device.Lexicon); has {
		return lexicon.Commands()
	}
	return nil
}

// split cuts off the word that is being typed, without the bus address in front of it.
func split(line string) (before, word string) {
	word = strings.TrimLeft(line[strings.LastIndex(line, " ")+1:], "0123456789")
	return line[:len(line)-len(word)], strings.ToUpper(word)
}

// Find returns the command with the longest name that starts the line's last word.
func Find(commands []device.Command, line string) (found device.Command, known bool) {
	_, word := split(strings.TrimSpace(line))
	for _, command := range commands {
		if strings.HasPrefix(word, command.Name) && len(command.Name) > len(found.Name) {
			found, known = command, true
		}
	}
	return found, known
}

// Candidates returns the commands that the line's last word may become, by name.
func Candidates(commands []device.Command, line string) (candidates []device.Command) {
	_, word := split(line)
	for _, command := range commands {
		if strings.HasPrefix(command.Name, word) {
			candidates = append(candidates, command)
		}
	}
	slices.SortStableFunc(candidates, func(a, b device.Command) int { return strings.Compare(a.Name, b.Name) })
	return candidates
}

// With replaces the line's last word.
func With(line, name string) string {
	before, _ := split(line)
	return before + name
}

// Complete extends the line's last word as far as all its candidates agree.
func Complete(commands []device.Command, line string) string {
	candidates := Candidates(commands, line)
	if len(candidates) == 0 {
		return line
	}
	common, last := candidates[0].Name, candidates[len(candidates)-1].Name
	for !strings.HasPrefix(last, common) {
		common = common[:len(common)-1]
	}
	return With(line, common)
}

// Loses says what a line erases or resets, as the function with the same command does; "" if nothing.
func Loses(model device.Model, line string) string {
	repertoire, has := model.(device.Repertoire)
	if !has {
		return ""
	}
	for word := range strings.FieldsSeq(line) {
		command, _ := Find(Of(model), word)
		for _, f := range repertoire.Functions() {
			if command.Shell == "do "+f.ID && f.Loses != "" {
				return f.Loses
			}
		}
	}
	return ""
}

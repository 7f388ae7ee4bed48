package gui

import "strings"

// In a field for a number, the user reads and types the locale's decimal sign. The program
// sees a point, as the parsers and the files want it.

func (e *entry) number() string { return speech().Typed(strings.TrimSpace(e.Text)) }

// showNumber leaves a field alone that holds the number already, so that its cursor stays.
func (e *entry) showNumber(number string) {
	if e.number() != number {
		e.SetText(speech().ForTyping(number))
	}
}

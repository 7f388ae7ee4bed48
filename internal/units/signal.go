package units

import (
	"fmt"
	"strings"
)

// ParseIn reads a number in a unit that Parse need not know, such as volts. The unit may be left out.
func ParseIn(text, unit string) (float64, error) {
	text = strings.TrimSpace(text)
	if cut := len(text) - len(unit); cut > 0 && strings.EqualFold(text[cut:], unit) {
		text = text[:cut]
	}
	amount, err := Parse(text)
	if err == nil && amount.Dimension != Bare {
		err = fmt.Errorf("%q has the wrong unit; give it in %s", text, unit)
	}
	return amount.Value, err
}

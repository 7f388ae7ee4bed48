package units

import (
	"fmt"
	"math"
	"strings"
	"time"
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

// ParseDuration reads a time above 0, such as "2s", "0,5 s" or "1m30s".
func ParseDuration(text string) (time.Duration, error) {
	duration, err := time.ParseDuration(text)
	if amount, notNumber := Parse(text); err != nil && notNumber == nil && amount.Dimension == Time && amount.PerSecond == 0 {
		duration = time.Duration(math.Min(amount.Value, 1e9) * float64(time.Second))
	}
	if duration <= 0 {
		return 0, fmt.Errorf("%q is not a time above 0; write it like 2s or 500ms", text)
	}
	return duration, nil
}

// Package units reads and prints numbers with a unit, as people type them.
package units

import (
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
)

// Dimension is what a unit measures. Its value is the symbol of the base unit.
type Dimension string

// The dimensions. Bare is a number typed without a unit.
const (
	Bare    Dimension = ""
	Length  Dimension = "mm"
	Angle   Dimension = "°"
	Counts  Dimension = "counts"
	Current Dimension = "A"
	Time    Dimension = "s"
	Percent Dimension = "%"
	Rate    Dimension = "Hz"
)

// Amount is a number in the base unit of its dimension.
type Amount struct {
	Value     float64
	Dimension Dimension
	PerSecond int // 1 for a speed, 2 for an acceleration, 3 for a jerk
}

var symbols = map[string]Amount{
	"":   {1, Bare, 0},
	"nm": {1e-6, Length, 0}, "um": {1e-3, Length, 0}, "mm": {1, Length, 0}, "cm": {10, Length, 0}, "m": {1000, Length, 0},
	"deg": {1, Angle, 0}, "°": {1, Angle, 0}, "mrad": {0.18 / math.Pi, Angle, 0}, "rad": {180 / math.Pi, Angle, 0},
	"count": {1, Counts, 0}, "counts": {1, Counts, 0},
	"a": {1, Current, 0}, "ma": {1e-3, Current, 0},
	"s": {1, Time, 0}, "ms": {1e-3, Time, 0}, "us": {1e-6, Time, 0},
	"%":  {1, Percent, 0},
	"hz": {1, Rate, 0}, "khz": {1000, Rate, 0},
}

var (
	perSecond      = []string{"", "/s", "/s²", "/s³"}
	unitSpellings  = strings.NewReplacer(" ", "", "µ", "u", "μ", "u", "^", "", "2", "²", "3", "³")
	numberThenUnit = regexp.MustCompile(`^([+-]?(?:\d+[.,]?\d*|[.,]\d+)(?:[eE][+-]?\d+)?)\s*([^\d.,].*)?$`)
	maybeThousands = regexp.MustCompile(`^[+-]?[1-9]\d{0,2},\d{3}$`)
	maybeDotted    = regexp.MustCompile(`^[+-]?[1-9]\d{0,2}\.\d{3}$`)
)

// Parse reads "2.5mm", "1,25 mm", "90deg", "3mm/s", "1.2A" or a bare number.
func Parse(text string) (Amount, error) {
	text = strings.TrimSpace(strings.ReplaceAll(text, "−", "-"))
	parts := numberThenUnit.FindStringSubmatch(text)
	if parts == nil {
		return Amount{}, fmt.Errorf("%q is not a number; write it like 2.5mm, 3mm/s, 1.2A or 5000", text)
	}
	if maybeThousands.MatchString(parts[1]) {
		return Amount{}, fmt.Errorf("%q can mean %s or %s; write one of these", parts[1],
			strings.Replace(parts[1], ",", ".", 1), strings.Replace(parts[1], ",", "", 1))
	}
	amount, known := lookUp(parts[2])
	if !known {
		return Amount{}, fmt.Errorf("%q is not a unit; use mm, µm, deg, mrad or counts (also per s or s²), A, mA, s, ms or %%", parts[2])
	}
	number, err := strconv.ParseFloat(strings.Replace(parts[1], ",", ".", 1), 64)
	amount.Value *= number
	if err != nil || math.IsInf(amount.Value, 0) {
		return Amount{}, fmt.Errorf("%q is too large", text)
	}
	return amount, nil
}

func lookUp(unit string) (Amount, bool) {
	unit = unitSpellings.Replace(strings.ToLower(unit))
	for order, suffix := range perSecond {
		symbol, cut := strings.CutSuffix(unit, suffix)
		if amount, known := symbols[symbol]; cut && known && (symbol != "" || order == 0) {
			amount.PerSecond = order
			return amount, true
		}
	}
	return Amount{}, false
}

// ParseWhole reads a whole number without a unit. "5000.0" is one; "5.000" is
// refused, since it is five thousand to half of our users.
func ParseWhole(text string) (int64, error) {
	text = strings.TrimSpace(text)
	if maybeDotted.MatchString(text) || maybeThousands.MatchString(text) {
		return 0, fmt.Errorf("%q is ambiguous as a whole number; write it without a point or comma, or add a unit", text)
	}
	amount, err := Parse(text)
	if err != nil || amount.Dimension != Bare || amount.Value != math.Trunc(amount.Value) {
		return 0, fmt.Errorf("%q is not a whole number", text)
	}
	if math.Abs(amount.Value) > 1<<53 {
		return 0, fmt.Errorf("%q is too large", text)
	}
	return int64(amount.Value), nil
}

// Symbol returns the unit of a dimension per second to the given power: "mm/s²".
func Symbol(d Dimension, order int) string { return string(d) + perSecond[order] }

// Number prints four significant digits, or all digits before the point, without trailing zeros.
func Number(value float64) string {
	if value == 0 {
		return "0"
	}
	return Decimals(value, max(0, 3-int(math.Floor(math.Log10(math.Abs(value))))))
}

// Decimals prints at most that many decimals, without trailing zeros.
func Decimals(value float64, decimals int) string {
	text := strconv.FormatFloat(value, 'f', decimals, 64)
	if decimals > 0 {
		text = strings.TrimSuffix(strings.TrimRight(text, "0"), ".")
	}
	if text == "-0" {
		return "0"
	}
	return text
}

// Significant rounds to that many significant digits.
func Significant(value float64, digits int) float64 {
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(value, 'g', digits, 64), 64)
	return rounded
}

// Tidy rounds away the last bits that a conversion leaves, so that 0.7 × 0.1 is 0.07.
func Tidy(value float64) float64 { return Significant(value, 13) }

// Fine prints a small length or angle, which is given in mm or °.
func Fine(value float64, unit string) string {
	switch {
	case unit != string(Length) || value >= 0.1:
		return Join(Number(value), unit)
	case value < 1e-4:
		return Number(value*1e6) + " nm"
	}
	return Number(value*1e3) + " µm"
}

// Join puts a unit after a number. The degree sign takes no space.
func Join(number, unit string) string {
	if unit == "" || strings.HasPrefix(unit, string(Angle)) {
		return number + unit
	}
	return number + " " + unit
}

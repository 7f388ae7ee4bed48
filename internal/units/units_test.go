package units

import (
	"math"
	"testing"
)

func TestParseTakesWhatPeopleType(t *testing.T) {
	for text, want := range map[string]Amount{
		"2.5mm": {2.5, Length, 0}, " 1,25 mm ": {1.25, Length, 0}, "0,125MM": {0.125, Length, 0}, "−30µm": {-0.03, Length, 0},
		"90deg": {90, Angle, 0}, "6°/s": {6, Angle, 1}, "60mm/s^2": {60, Length, 2}, "60 mm/s²": {60, Length, 2},
		"1.2A": {1.2, Current, 0}, "600mA": {0.6, Current, 0}, "500ms": {0.5, Time, 0}, "1e3": {1000, Bare, 0}, "5 counts/s": {5, Counts, 1},
	} {
		got, err := Parse(text)
		if err != nil || math.Abs(got.Value-want.Value) > 1e-12 || got.Dimension != want.Dimension || got.PerSecond != want.PerSecond {
			t.Errorf("%q is %+v (%v), want %+v", text, got, err, want)
		}
	}
	for _, text := range []string{"", "mm", "NaN", "inf", "1e999", "1,000", "12,500mm", "1.000,5", "1 000", "3 furlongs", "3/s", "0x10"} {
		if got, err := Parse(text); err == nil {
			t.Errorf("%q was taken as %+v", text, got)
		}
	}
}

func TestParseWholeDoesNotGuess(t *testing.T) {
	if got, err := ParseWhole("-5000.0"); got != -5000 || err != nil {
		t.Errorf("got %d, %v", got, err)
	}
	for _, text := range []string{"5.000", "5,000", "1.5", "5mm", "1e30"} {
		if got, err := ParseWhole(text); err == nil {
			t.Errorf("%q was taken as %d", text, got)
		}
	}
}

func TestNumberKeepsFourDigits(t *testing.T) {
	for value, want := range map[float64]string{0: "0", 2.999997: "3", 1.188: "1.188", -0.00012345: "-0.0001234", 30000.4: "30000", 100: "100"} {
		if got := Number(value); got != want {
			t.Errorf("%v is %q, want %q", value, got, want)
		}
	}
}

func FuzzParse(f *testing.F) {
	for _, text := range []string{"2,5 mm/s²", "1,000", "1e400", "NaN", "-.5mA"} {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		if amount, err := Parse(text); err == nil && (math.IsNaN(amount.Value) || math.IsInf(amount.Value, 0)) {
			t.Errorf("%q is %v", text, amount.Value)
		}
	})
}

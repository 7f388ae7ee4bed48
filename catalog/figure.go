package catalog

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"stagewright/device"
	"stagewright/internal/fault"
	"stagewright/internal/units"
)

// Figure is one thing that can be known of a stage. Files, forms, the detail view
// and the command line all derive from the table of them.
type Figure struct {
	Key     string // in files and on the command line
	Label   string
	Help    string
	Topic   device.Topic
	Choices []Choice // if not empty, the only texts allowed

	unit    string           // "L" stands for the entry's own, mm or °
	field   func(*Entry) any // a pointer into the entry
	applies func(Entry) bool // nil for always
	needed  func(Entry) bool // for a set-up; nil for never
	zeroOK  bool             // 0 is a value
}

// Choice is one allowed text of a Figure.
type Choice struct{ Word, Label string }

// Figures returns the figures that make sense for the entry's form and motor, known or not.
func (e Entry) Figures() []Figure {
	return slices.DeleteFunc(slices.Clone(figures), func(f Figure) bool { return f.applies != nil && !f.applies(e) })
}

// AllFigures returns the whole table.
func AllFigures() []Figure { return slices.Clone(figures) }

func findFigure(key string) (Figure, error) {
	keys := make([]string, len(figures))
	for i, figure := range figures {
		if keys[i] = figure.Key; fold(key) == fold(figure.Key) {
			return figure, nil
		}
	}
	return Figure{}, fault.Inputf("%.40q is no figure of a stage; use one of %s", key, strings.Join(keys, ", "))
}

func mustFind(key string) Figure {
	return figures[slices.IndexFunc(figures, func(f Figure) bool { return f.Key == key })]
}

// Unit returns the unit that a bare number has for this entry.
func (f Figure) Unit(e Entry) string { return strings.Replace(f.unit, "L", e.Unit(), 1) }

// Text returns the entry's figure as With reads it, or "" if it is missing.
func (f Figure) Text(e Entry) string {
	if e.Origin(f.Key) == "" {
		return ""
	}
	switch field := f.field(&e).(type) {
	case *Fraction:
		return field.String()
	case *int64:
		return strconv.FormatInt(*field, 10)
	case *float64:
		return strconv.FormatFloat(*field, 'f', -1, 64)
	default:
		return *field.(*string)
	}
}

// Shown returns the entry's figure with its unit, or its label, or "" if it is missing.
func (f Figure) Shown(e Entry) string {
	text := f.Text(e)
	if i := slices.IndexFunc(f.Choices, func(c Choice) bool { return c.Word == text }); i >= 0 {
		return f.Choices[i].Label
	}
	if text == "" {
		return ""
	}
	return units.Join(text, f.Unit(e))
}

func (f Figure) allowed() string {
	words := make([]string, len(f.Choices))
	for i, choice := range f.Choices {
		words[i] = choice.Word
	}
	return strings.Join(words, ", ")
}

func (f Figure) parse(e *Entry, text string) (err error) {
	switch field := f.field(e).(type) {
	case *Fraction:
		if *field = (Fraction{}); text != "" {
			*field, err = f.parseFraction(text, f.Unit(*e))
		}
	case *int64:
		if *field = 0; text != "" {
			*field, err = parseCount(text)
		}
	case *float64:
		if *field = 0; text != "" {
			*field, err = f.parseAmount(text, f.Unit(*e))
		}
	case *string:
		i := slices.IndexFunc(f.Choices, func(c Choice) bool { return fold(c.Word) == fold(text) })
		switch *field = ""; {
		case i >= 0:
			*field = f.Choices[i].Word
		case text != "":
			err = fmt.Errorf("%.40q is not one of %s", text, f.allowed())
		}
	}
	return err
}

// The bounds keep every product of figures far inside a float64's whole numbers.
const least, most = 1e-6, 1e7

func parseCount(text string) (int64, error) {
	count, err := units.ParseWhole(text)
	if err == nil && (count < 1 || count > most) {
		err = fmt.Errorf("%d is out of range; give a whole number from 1 to %.0f", count, most)
	}
	return count, err
}

// parseFraction keeps a bare number or a ratio exact, and converts one that has another unit.
func (f Figure) parseFraction(text, unit string) (Fraction, error) {
	if amount, err := units.Parse(text); err == nil && amount.Dimension != units.Bare {
		value, err := f.parseAmount(text, unit)
		if err != nil {
			return Fraction{}, err
		}
		text = units.Decimals(value, 12)
	}
	fraction, err := ParseFraction(strings.TrimSuffix(text, unit))
	if err == nil {
		err = f.checkSize(text, fraction.Float())
	}
	return fraction, err
}

func (f Figure) parseAmount(text, unit string) (float64, error) {
	amount, err := units.Parse(text)
	if err != nil {
		return 0, err
	}
	if amount.Dimension != units.Bare {
		one, _ := units.Parse("1 " + unit)
		switch {
		case unit == "":
			return 0, errors.New("it has no unit; give a bare number")
		case amount.Dimension != one.Dimension || amount.PerSecond != one.PerSecond:
			return 0, fmt.Errorf("the unit must be %s or the like, not %s", unit, units.Symbol(amount.Dimension, amount.PerSecond))
		}
		amount.Value = units.Tidy(amount.Value / one.Value)
	}
	return amount.Value, f.checkSize(text, amount.Value)
}

func (f Figure) checkSize(text string, value float64) error {
	switch {
	case value == 0 && f.zeroOK:
	case value <= 0:
		return fmt.Errorf("%q is not above 0; leave the figure empty if it is not known", text)
	case value < least || value > most:
		return fmt.Errorf("%q is beyond any stage; check the number and its unit", text)
	}
	return nil
}

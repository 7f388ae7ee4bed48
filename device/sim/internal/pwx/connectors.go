package pwx

import (
	"errors"
	"regexp"
	"strconv"
)

const (
	selectorLines = 3
	debounceUnit  = 0.01 // seconds, of SN
)

// selector is the three inputs that choose a sequence.
type selector struct {
	Lines    int     // those that are pulled down, SEQ1 in bit 0
	Settling float64 // seconds until they count
	Spent    bool    // they have counted, and must all be released before they do again
}

var (
	inputName  = regexp.MustCompile(`^(?:(TR)([1-5])|(SEQ)([1-3]))$`)
	outputName = regexp.MustCompile(`^OUT([1-3])$`)
)

// SetInput pulls a trigger or a sequence input down, with 1, or releases it.
func (c *Chain) SetInput(address int, name string, amount float64) error {
	d, err := c.drive(address)
	if err != nil {
		return err
	}
	parts := inputName.FindStringSubmatch(name)
	switch {
	case parts == nil:
		return errors.New("a PWX has the inputs TR1 to TR5 and SEQ1 to SEQ3")
	case amount != 0 && amount != 1:
		return errors.New("it is 1 when pulled down, and otherwise 0")
	case parts[1] != "":
		return c.setTrigger(address, int(parts[2][0]-'0'), amount == 1)
	}
	s, bit := &d.Selector, parts[4][0]-'1'
	if lines := s.Lines&^(1<<bit) | int(amount)<<bit; lines != s.Lines {
		s.Lines, s.Settling = lines, float64(d.Settings.Debounce)*debounceUnit
	}
	d.advance(0)
	return nil
}

// Inspect shows an output as 0 or 1, or the power-up choice.
func (c *Chain) Inspect(address int, name string) (string, error) {
	d, err := c.drive(address)
	if err != nil {
		return "", err
	}
	if parts := outputName.FindStringSubmatch(name); parts != nil {
		return strconv.Itoa(d.Settings.Outputs >> (parts[1][0] - '1') & 1), nil
	}
	if name == "XP" {
		return strconv.Itoa(d.PowerUp), nil
	}
	return "", errors.New("a PWX shows OUT1 to OUT3 and XP")
}

// scan starts the sequence that the inputs have settled on, and reports whether it did. A busy drive misses it.
func (d *drive) scan() bool {
	s, w := &d.Selector, &d.Work
	if s.Settling > 0 || s.Spent == (s.Lines != 0) {
		return false
	}
	s.Spent = s.Lines != 0
	idle := d.moveComplete() && !d.held() && w.Program == nil && w.Definition == nil && w.OpenLoop == nil
	if s.Spent && idle {
		d.startSequence(s.Lines)
	}
	return s.Spent && idle
}

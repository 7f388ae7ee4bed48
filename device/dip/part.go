package dip

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"stagewright/internal/fault"
)

// kind is what a part looks like.
type kind int

const (
	bank     kind = iota // a row of DIP switches
	rotary               // a pair of 16-position switches that are set alike
	bridge               // two pins: open, or joined
	threePin             // pins 1-2 or 2-3
	selector             // a pair of pins for each position
	trimmer              // a potentiometer
	unshown              // the manual's text doesn't describe it
)

// facing is where a jumper's first pin or position is.
type facing int

const (
	fromLeft facing = iota
	fromRight
	fromTop
)

// part is a switch bank, a jumper or a potentiometer.
type part struct {
	name string // "output.JP2" where the same name may be on two circuit boards
	kind kind

	first, count int     // of a bank: the number on its first switch, and how many it has
	pitch        float32 // of a bank in the picture

	positions []string // of any other part
	lost      []string // the positions that only a missing figure showed
	facing    facing
}

// printed returns the name as it stands on the circuit board.
func (p part) printed() string { return p.name[strings.Index(p.name, ".")+1:] }

func (p part) switchName(index int) string {
	if p.name == "S" { // the MA4Q's manual calls them S1 to S8
		return fmt.Sprint(p.name, p.first+index)
	}
	return fmt.Sprintf("%s switch %d", p.name, p.first+index)
}

// parse returns a typed position in the table's spelling.
func (p part) parse(typed string) (string, error) {
	if p.kind == bank {
		if len(typed) != p.count || strings.Trim(typed, "01") != "" {
			return "", fault.Inputf("%s=%s: give %d digits, switch %d first, 1 for ON and 0 for OFF", p.name, typed, p.count, p.first)
		}
		return typed, nil
	}
	known := slices.DeleteFunc(slices.Clone(p.positions), func(position string) bool { return slices.Contains(p.lost, position) })
	for _, position := range known {
		if strings.EqualFold(position, typed) {
			return position, nil
		}
	}
	if len(known) == 0 {
		return "", fault.Inputf("%s cannot be read: only a figure that is missing from our manual shows its positions", p.name)
	}
	return "", fault.Inputf("%s=%s: the position is %s", p.name, typed, either(known))
}

// place is a part, or one switch of a bank.
type place struct {
	part  string
	index int // into a bank's digits; entire for any other part
}

const entire = -1

func (p part) places() (places []place) {
	if p.kind != bank {
		return jumpers(p.name)
	}
	for index := range p.count {
		places = append(places, place{p.name, index})
	}
	return places
}

func newBank(name string, first, count int, pitch float32) part {
	return part{name: name, kind: bank, first: first, count: count, pitch: pitch}
}

// switches returns places by the numbers on the bank.
func (p part) switches(numbers ...int) (places []place) {
	for _, number := range numbers {
		places = append(places, place{p.name, number - p.first})
	}
	return places
}

func jumpers(names ...string) (places []place) {
	for _, name := range names {
		places = append(places, place{name, entire})
	}
	return places
}

// row is a choice with its positions separated by spaces.
func row(value, label, positions string) Choice {
	return Choice{Value: value, Label: label, at: strings.Fields(positions)}
}

func (c Choice) noting(note string) Choice { c.note = note; return c }

func (c Choice) warningOf(warning string) Choice { c.warning = warning; return c }

// binary returns the rows that count from 0 on some switches, the lowest bit first.
// A set bit is the digit one.
func binary(switches int, one string) []Choice {
	zero := map[string]string{"1": "0", "0": "1"}[one]
	rows := make([]Choice, 1<<switches)
	for n := range rows {
		rows[n] = Choice{Value: strconv.Itoa(n), Label: strconv.Itoa(n), at: slices.Repeat([]string{zero}, switches)}
		for bit := range switches {
			if n>>bit&1 == 1 {
				rows[n].at[bit] = one
			}
		}
	}
	return rows
}

// Package mx4q simulates Hardmeier MD4Q servo controllers on one RS-485 line.
//
// A telegram is STX, a command, ETX and a checksum. The unit that @ has selected
// sends ACK or NAK, and after a query a telegram of its own. A command that it
// cannot carry out is acknowledged all the same, and leaves a flag in E.
// docs/simulator-mx4q.md lists what is assumed where the manual is silent.
//
// Lengths are in encoder counts, and times in control cycles.
package mx4q

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"stagewright/device/sim/internal/mech"
)

const (
	lastAddress = 7
	nobody      = -1
)

var (
	errDamaged = errors.New(`it is no valid command; write it like "V2000", or like "@1 V2000" for one address`)
	errSilence = errors.New("no unit has the selected address")
)

// Bus is the line with its units. It is not safe for concurrent use.
type Bus struct {
	receiver
	memory
	lastAnswer string // repeated on a NAK
}

// memory is everything that lasts from one run of the program to the next.
type memory struct {
	Clock    time.Time // up to which the units have advanced
	Selected int       // the address that listens
	Units    []unit
}

// NewBus returns new units at the addresses, just switched on. nil means 0 and 1.
func NewBus(addresses []int) (*Bus, error) {
	if addresses == nil {
		addresses = []int{0, 1}
	}
	if err := checkAddresses(addresses); err != nil {
		return nil, err
	}
	b := &Bus{}
	for _, address := range addresses {
		b.Units = append(b.Units, newUnit(address))
	}
	return b, nil
}

func checkAddresses(addresses []int) error {
	if len(addresses) == 0 {
		return errors.New("the bus needs at least one unit")
	}
	for i, address := range addresses {
		if address < 0 || address > lastAddress {
			return fmt.Errorf("there is no address %d; choose from 0 to %d", address, lastAddress)
		}
		if slices.Contains(addresses[:i], address) {
			return fmt.Errorf("the address %d is given twice; each unit needs its own", address)
		}
	}
	return nil
}

// unitAt returns nil for an address that no unit has.
func (b *Bus) unitAt(address int) *unit {
	for i := range b.Units {
		if b.Units[i].Address == address {
			return &b.Units[i]
		}
	}
	return nil
}

// Advance brings the stages to the given time. A clock that was set back costs
// no motion: time goes on from the new reading.
func (b *Bus) Advance(now time.Time) {
	if b.Clock.IsZero() || now.Before(b.Clock) {
		b.Clock = now
	}
	gap := now.Sub(b.Clock)
	b.Clock = now.Add(-gap % tickTime)
	for i := range b.Units {
		b.Units[i].advance(int64(gap / tickTime))
	}
}

// Execute carries out a line from Cut or a set-up line. It returns the bytes to
// send, and the reason if the command was not carried out.
func (b *Bus) Execute(line string) (string, error) {
	if line == nak {
		return b.lastAnswer, nil
	}
	b.lastAnswer = ""
	if selection, command, found := strings.Cut(line, " "); found && len(selection) == 2 && line[0] == '@' {
		// Only a set-up line gets here whole: Cut has spoilt such a telegram.
		if r, valid := parse(command); valid {
			selected := b.Selected
			defer func() { b.Selected = selected }()
			b.Selected = int(selection[1]) - '0'
			return b.deliver(r)
		}
	}
	r, valid := parse(line)
	switch {
	case valid:
		return b.deliver(r)
	case b.unitAt(b.Selected) == nil:
		return "", errDamaged
	}
	return nak, errDamaged
}

func (b *Bus) deliver(r request) (string, error) {
	if r.command == '@' && r.digits != "" {
		b.Selected = nobody
		if address, err := r.value(1); err == nil {
			b.Selected = int(address)
		}
	}
	u := b.unitAt(b.Selected)
	if u == nil {
		return "", errSilence
	}
	answer, err := u.execute(r)
	switch {
	case err != nil:
		u.Errors |= cmdErr
	case answer != "":
		b.lastAnswer = frame(string(rune(r.command)) + answer)
	case r.command == '_' && u.Address != 0: // only address 0 listens after a start
		b.Selected = nobody
	}
	return ack + b.lastAnswer, err
}

// Probe looks at the stage of the unit at an address. Other numbers give zeros.
func (b *Bus) Probe(address int) mech.Reading {
	u := b.unitAt(address)
	if u == nil {
		return mech.Reading{}
	}
	return mech.Reading{
		Position:   u.Slide.Unwrapped(),
		Velocity:   u.Servo.Rotor.Speed * u.Slide.CountsPerTurn,
		Powered:    u.powered(),
		Moving:     u.moving(),
		Place:      u.Slide.Place(),
		Crashed:    u.Slide.Crashed(),
		PeakOutput: u.Servo.peakOutput / fullOutput * 100,
	}
}

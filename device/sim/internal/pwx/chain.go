// Package pwx simulates a daisy chain of PMC PWX indexer drives, from their manual.
//
// A command is an optional address, a name and a number, ended by a space or CR.
// The host's bytes pass through each drive in turn, as its echo, and so does all
// that a drive says. An illegal command is dropped without a word.
package pwx

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"
)

const (
	lastAddress = 7
	longestWord = 32  // bytes; the manual gives no limit, and no legal command comes near
	spoiled     = '?' // stands for bytes that make a command illegal
)

// Chain is the drives on one serial line.
type Chain struct{ memory }

// memory is all that a snapshot holds.
type memory struct {
	Drives  []*drive // the host sends to the first and hears the last
	Partial string   // a command whose delimiter has not come yet
	Clock   time.Time
}

// New returns drives with these addresses, in this order. nil means one drive at address 0.
func New(addresses []int) (*Chain, error) {
	if addresses == nil {
		addresses = []int{0}
	}
	if err := checkAddresses(addresses); err != nil {
		return nil, err
	}
	c := &Chain{}
	for _, address := range addresses {
		c.Drives = append(c.Drives, newDrive(address))
	}
	return c, nil
}

func checkAddresses(addresses []int) error {
	if len(addresses) == 0 {
		return errors.New("a chain needs at least one address")
	}
	for i, address := range addresses {
		if address < 0 || address > lastAddress {
			return fmt.Errorf("there is no address %d; choose from 0 to %d", address, lastAddress)
		}
		if slices.Contains(addresses[:i], address) {
			return fmt.Errorf("two drives have the address %d; give each its own", address)
		}
	}
	return nil
}

// Advance lets the drives catch up with the clock.
func (c *Chain) Advance(now time.Time) {
	if !c.Clock.IsZero() && now.After(c.Clock) {
		for _, d := range c.Drives {
			d.advance(now.Sub(c.Clock).Seconds())
		}
	}
	c.Clock = now
}

// Cut takes one byte from the host. It comes back only if every drive echoes.
func (c *Chain) Cut(b byte) (echo, line string, complete bool) {
	if b >= 'a' && b <= 'z' {
		b -= 'a' - 'A'
	}
	if !slices.ContainsFunc(c.Drives, func(d *drive) bool { return d.Settings.EchoOff }) {
		echo = string([]byte{b})
	}
	switch {
	case b == ' ' || b == '\r':
		line, c.Partial = c.Partial, ""
	case len(c.Partial) >= longestWord:
		c.Partial = c.Partial[:longestWord-1] + string(spoiled)
	case b < ' ' || b > '~':
		c.Partial += string(spoiled)
	default:
		c.Partial += string(rune(b))
	}
	return echo, line, line != ""
}

// Execute takes one command from Cut, or a set-up line, which may hold several.
func (c *Chain) Execute(line string) (reply string, refusal error) {
	words := strings.Fields(strings.ToUpper(line))
	if len(words) > 1 && words[0] == "SIM" { // has a space, so it cannot have come over the line
		return "", c.configure(words[1:])
	}
	reply = c.Unasked()
	for _, word := range words {
		refusal = errors.Join(refusal, c.deliver(word))
		_, text := splitAddress(word)
		order, _ := parse(text)
		reply += c.collect(order.answers())
	}
	return reply, refusal
}

// deliver hands a command from drive to drive, as far as the echo carries it.
func (c *Chain) deliver(word string) error {
	var refusal error
	heard := false
	for _, d := range c.Drives {
		last := d.Settings.EchoOff
		if text, meant := d.listen(word); meant {
			heard = true
			refusal = errors.Join(refusal, d.receive(text))
		}
		if last {
			break
		}
	}
	if !heard {
		return errors.New("no drive listens; check the address, and enable the drive with E")
	}
	return refusal
}

// Unasked hands over what the drives have said since the last command.
func (c *Chain) Unasked() string { return c.collect(false) }

// collect carries what each drive says through those after it, which take it for commands.
// Drives that speak at once mix their bytes.
func (c *Chain) collect(atOnce bool) string {
	passing := ""
	for _, d := range c.Drives {
		passing = strings.ToUpper(passing)
		for word := range strings.FieldsSeq(passing) {
			if text, meant := d.listen(word); meant {
				_ = d.receive(text) // a drive tells nobody of an illegal command
			}
		}
		if d.Settings.EchoOff {
			passing = ""
		}
		if atOnce {
			passing = interleave(passing, d.said)
		} else {
			passing += d.said
		}
		d.said = ""
	}
	return passing
}

func interleave(a, b string) string {
	var mixed strings.Builder
	shared := min(len(a), len(b))
	for i := range shared {
		mixed.WriteByte(a[i])
		mixed.WriteByte(b[i])
	}
	return mixed.String() + a[shared:] + b[shared:]
}

func (c *Chain) drive(address int) (*drive, error) {
	for _, d := range c.Drives {
		if d.Address == address {
			return d, nil
		}
	}
	return nil, fmt.Errorf("no drive has the address %d; the chain has %v", address, c.addresses())
}

func (m *memory) addresses() []int {
	addresses := make([]int, len(m.Drives))
	for i, d := range m.Drives {
		addresses[i] = d.Address
	}
	return addresses
}

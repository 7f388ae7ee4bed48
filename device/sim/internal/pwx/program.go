package pwx

import (
	"errors"
	"fmt"
	"slices"
	"strings"
)

const (
	sequenceCount    = 8
	noSequence       = 8    // for XP
	sequenceBytes    = 255  // each command counts with one delimiter
	bufferedCommands = 256  // the manual gives no size
	jumpTime         = 1e-3 // seconds, so that an endless program takes time
)

// work is all that a drive has been told and has not done yet.
type work struct {
	Definition *definition // between XD and XT
	OpenLoop   []string    // between L and N, with the L
	Waiting    []string    // commands from the line; a whole loop is one entry
	Changes    []string    // CV and its kin, for a continuous move
	Program    *program

	Paused  bool
	Delay   float64 // seconds left of a T
	Trigger int     // the input that a TR waits for, or 0
}

type definition struct {
	Number int
	Text   string
	Full   bool
}

// program is a running sequence, or a loop from the line.
type program struct {
	Words     []string
	Next      int
	Stored    bool
	Jumping   float64 // seconds until the next command
	AfterGo   bool    // the move must be complete before the next command
	InLoop    bool
	LoopStart int
	Repeats   int // passes to come after this one
}

// listen reports whether a word on the line is for this drive, and strips its address.
func (d *drive) listen(word string) (text string, meant bool) {
	address, text := splitAddress(word)
	return text, (address == noAddress || address == d.Address) && (!d.Settings.Deaf || text == "E")
}

// receive takes a command from the line and does all that needs no time.
func (d *drive) receive(text string) error {
	defer d.advance(0)
	w := &d.Work
	c, err := parse(text)
	switch {
	case w.Definition != nil:
		return d.define(text, c.name == "XT")
	case err != nil:
		return err
	case c.timing == urgent:
		return d.carryOut(c)
	case w.OpenLoop != nil || c.name == "L":
		return w.gatherLoop(text, c.name == "N")
	case c.name == "XD":
		return d.startDefinition(c.digit())
	case c.timing == immediate, c.timing == report && !w.Paused, !d.held() && w.Program == nil && len(w.Waiting) == 0:
		return d.carryOut(c)
	}
	return enqueue(&w.Waiting, text)
}

func (w *work) gatherLoop(text string, last bool) error {
	if !last {
		return enqueue(&w.OpenLoop, text)
	}
	loop := strings.Join(append(w.OpenLoop, text), " ")
	w.OpenLoop = nil
	return enqueue(&w.Waiting, loop)
}

func (d *drive) startDefinition(number int) error {
	w := &d.Work
	if w.Delay > 0 || w.Trigger != 0 {
		return errors.New("the drive waits for a time or a trigger; end that with K")
	}
	w.Definition, w.Waiting = &definition{Number: number}, nil
	return nil
}

// define stores anything unchecked, even K and Z, until XT.
func (d *drive) define(text string, last bool) error {
	draft := d.Work.Definition
	switch {
	case last:
		d.Sequences[draft.Number], d.Work.Definition = draft.Text, nil
	case draft.Full || len(draft.Text)+len(text)+1 > sequenceBytes:
		draft.Full = true
		return fmt.Errorf("the sequence is full; it holds %d bytes", sequenceBytes)
	default:
		draft.Text += text + " "
	}
	return nil
}

func (d *drive) startSequence(number int) {
	d.Work.Program = &program{Words: strings.Fields(d.Sequences[number]), Stored: true}
}

func (d *drive) held() bool { return d.Work.Paused || d.Work.Delay > 0 || d.Work.Trigger != 0 }

// proceed does the next buffered command and reports whether one was due.
func (d *drive) proceed() bool {
	w := &d.Work
	if w.Trigger != 0 && d.triggered(w.Trigger) {
		w.Trigger = 0
	}
	switch {
	case d.held():
		return false
	case w.Program != nil:
		return d.proceedIn(w.Program)
	case len(w.Waiting) == 0:
		return false
	}
	entry := w.Waiting[0]
	w.Waiting = w.Waiting[1:]
	if strings.Contains(entry, " ") {
		w.Program = &program{Words: strings.Fields(entry)}
	} else if c, err := parse(entry); err == nil {
		_ = d.carryOut(c) // a drive tells nobody of a refusal
	}
	return true
}

func (d *drive) proceedIn(p *program) bool {
	if p.Jumping > 0 || p.AfterGo && !d.moveComplete() {
		return false
	}
	p.AfterGo = false
	if p.Next >= len(p.Words) {
		d.Work.Program = nil
		return true
	}
	c, err := parse(p.Words[p.Next])
	// Only these two wait for GH, which is why the manual wants a loop around it.
	if d.Motion.Kind == homing && (c.name == "N" || c.name == "XR") {
		return false
	}
	p.Next++
	if err == nil {
		p.AfterGo = c.name == "G"
		_ = d.carryOut(c) // a drive tells nobody of a refusal
	}
	return true
}

// steer does the commands that decide what runs next, and when.
func (d *drive) steer(c command) error {
	w, p := &d.Work, d.Work.Program
	switch {
	case c.name == "PS", c.name == "C":
		w.Paused = c.name == "PS"
	case c.name == "T":
		w.Delay = c.value
	case c.name == "TR":
		w.Trigger = c.digit()
	case c.name == "XR" && p == nil:
		d.startSequence(c.digit())
	case p == nil:
		return fmt.Errorf("%s has no meaning outside a loop or a sequence", c.name)
	case c.name == "XR" && !p.InLoop:
		d.startSequence(c.digit())
		w.Program.Jumping = jumpTime
	case c.name == "IF":
		if !d.triggered(c.digit()) {
			p.Next = min(p.Next+1, len(p.Words))
		}
	case c.name == "Y":
		p.Repeats = 0
	case c.name == "L" && !slices.Contains(p.Words[p.Next:], "N"):
		w.OpenLoop, w.Program = p.Words[p.Next-1:], nil // the drive seems dead until an N comes
	case c.name == "L" && !p.InLoop:
		p.InLoop, p.LoopStart, p.Repeats = true, p.Next, c.digit()-1
	case c.name == "N" && p.Repeats > 0:
		p.Next, p.Repeats, p.Jumping = p.LoopStart, p.Repeats-1, jumpTime
	case c.name == "N":
		p.InLoop = false
	default:
		return fmt.Errorf("%s is not allowed here", c.name)
	}
	return nil
}

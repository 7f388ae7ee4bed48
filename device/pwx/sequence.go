package pwx

import (
	"context"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"stagewright/device"
	"stagewright/device/internal/drive"
	"stagewright/device/internal/line"
	"stagewright/internal/fault"
	"stagewright/internal/textfile"
)

var (
	_ device.SequenceStore = (*driver)(nil)

	// listingHead is the sequence's number, which a listing may start with.
	listingHead = regexp.MustCompile(`^(?:SEQ[A-Z]* *|PROGRAM *)?#? *[0-7](?::\s*|\s+|$)`)
)

func (d *driver) checkSequence(axis device.Axis, number int) error {
	if number < 0 || number >= sequenceCount {
		return fault.Inputf("there is no sequence %d; they go from 0 to %d", number, sequenceCount-1)
	}
	return d.checkAxis(axis)
}

func (d *driver) ReadSequence(ctx context.Context, axis device.Axis, number int) (string, error) {
	if err := d.checkSequence(axis, number); err != nil {
		return "", err
	}
	text, _, err := d.listing(ctx, axis, number)
	return text, err
}

// listing returns a sequence's commands with single spaces and without addresses, and whether it had any.
func (d *driver) listing(ctx context.Context, axis device.Axis, number int) (text string, hadAddresses bool, err error) {
	var activity device.Raw
	err = d.talk(ctx, line.Normal, axis, func(w *line.Wire) (err error) {
		// Silence is an empty sequence, unless the drive is busy and has put the query off.
		if text, err = d.protocol.text(w, axis, fmt.Sprint("XU", number)); err == nil && strings.Count(d.protocol.input(), "*") < 2 && text == "" {
			activity, err = d.protocol.number(w, axis, "RA2")
		}
		return err
	})
	if err == nil && activity&(paused|underProgram) != 0 {
		err = fmt.Errorf("%v: sequence %d: %w; stop it first", axis, number, device.ErrNotListed)
	}
	commands := strings.Fields(listingHead.ReplaceAllString(strings.ToUpper(strings.TrimSpace(text)), ""))
	for i, command := range commands {
		if bare, had := strings.CutPrefix(command, addressed(axis, "")[0]); had && bare != "" {
			commands[i], hadAddresses = bare, true
		}
	}
	return strings.Join(commands, " "), hadAddresses, err
}

func (d *driver) WriteSequence(ctx context.Context, axis device.Axis, number int, old, text string) error {
	if err := d.checkSequence(axis, number); err != nil {
		return err
	}
	draft := model{}.CheckSequence(text)
	if !draft.Storable {
		return fault.Inputf("%v: sequence %d: %s", axis, number, draft.Findings[0].Text)
	}
	release, err := d.claim(axis, nil)
	if err != nil {
		return err
	}
	defer release()
	if _, err := d.standing(ctx, axis); err != nil {
		return err
	}
	switch now, err := d.ReadSequence(ctx, axis, number); {
	case err != nil:
		return err
	case now != old:
		return fmt.Errorf("%v: sequence %d has changed since the review; review again", axis, number)
	}
	return d.store(ctx, axis, number, old, draft.Text)
}

// store replaces a sequence. A drive that sits out a T ignores XD, which no flag tells, and would
// run the commands. So a trial that does nothing goes first. From there on it cannot be cancelled.
func (d *driver) store(ctx context.Context, axis device.Axis, number int, old, text string) error {
	if err := context.Cause(ctx); err != nil {
		return err
	}
	ctx = context.WithoutCancel(ctx)
	trial := "RS2"
	if old == trial {
		trial = "RS2 RS2"
	}
	keepsAddresses := false
	for _, wanted := range []string{trial, text} {
		body := strings.Fields(wanted)
		if !keepsAddresses || len(d.protocol.chain) > 1 { // alone, it can do without them and save their bytes
			body = addressed(axis, body...)
		}
		err := d.talk(ctx, line.Normal, axis, func(w *line.Wire) error { return d.protocol.define(w, axis, number, body) })
		var got string
		if err == nil {
			got, keepsAddresses, err = d.listing(ctx, axis, number)
		}
		switch {
		case err != nil:
			return err
		case got != wanted && wanted == trial:
			return fmt.Errorf("%v takes no definition now, perhaps since it is waiting; stop it, and store sequence %d again", axis, number)
		case got != wanted:
			return fmt.Errorf("%v: sequence %d was sent as %q but reads back as %q; store it again before it runs", axis, number, wanted, got)
		}
	}
	return nil
}

// define sends a definition. Where there is an echo, the body follows only an XD that has arrived.
func (p *protocol) define(w *line.Wire, axis device.Axis, number int, body []string) error {
	if err := p.forget(w); err != nil {
		return err
	}
	start := addressed(axis, fmt.Sprint("XD", number))
	if err := p.tell(w, start); err != nil {
		return err
	}
	arrived := !p.echo || p.echoed(start)
	if !arrived {
		body = nil
	}
	busy, err := p.write(w, slices.Concat(body, addressed(axis, "XT")))
	if err != nil {
		return err
	}
	err = p.awaitBehind(w, busy, addressed(axis, "RA4"), func(input string) (found, ended bool) {
		reply := numberReply.FindStringSubmatch(input)
		return reply != nil, reply != nil && reply[5] != ""
	})
	if err != nil || !arrived {
		// If the XT was lost, the drive would store all that follows.
		if err := p.tell(w, addressed(axis, "XT")); err != nil {
			return err
		}
	}
	if err == nil && !arrived {
		return errGarbled
	}
	return err
}

func (d *driver) SequenceChecksum(ctx context.Context, axis device.Axis, number int) (string, error) {
	if err := d.checkSequence(axis, number); err != nil {
		return "", err
	}
	sum, err := d.text(ctx, axis, fmt.Sprint("XC", number))
	if err == nil && sum == "" {
		err = fmt.Errorf("%v gives no checksum for sequence %d; if it is busy, stop it first", axis, number)
	}
	return textfile.OneLine(sum), err
}

// reachable reads a sequence, and those that it leads to.
func (d *driver) reachable(ctx context.Context, axis device.Axis, number int) (device.Sequences, error) {
	held := device.Sequences{}
	for wanted := []int{number}; len(wanted) > 0; wanted = outlookOf(held, number).unknown {
		text, err := d.ReadSequence(ctx, axis, wanted[0])
		if err != nil {
			return nil, err
		}
		held[wanted[0]] = text
	}
	return held, nil
}

func (d *driver) RunSequence(ctx context.Context, axis device.Axis, number int, watch func(device.Progress)) error {
	if err := d.checkSequence(axis, number); err != nil {
		return err
	}
	return d.run(ctx, axis, errand{state: device.Moving, watch: drive.ProgressOnly(watch)}, func(ctx context.Context, m *motion) error {
		held, err := d.reachable(ctx, axis, number)
		if err != nil {
			return err
		}
		if held[number] == "" {
			return fault.Inputf("%v: sequence %d is empty; store one first", axis, number)
		}
		o := outlookOf(held, number)
		if err := m.expect(ctx, o); err != nil {
			return err
		}
		m.program = fmt.Sprintf("Running sequence %d.", number)
		if err := m.start(ctx, setCommands(m.values, "LD", "SCA", "OSB", "A", "DC", "V"), fmt.Sprint("XR", number)); err != nil {
			return err
		}
		return m.sitOut(ctx)
	})
}

// expect notes beforehand what a sequence may change, and arranges for the mode and the limits to be put back.
func (m *motion) expect(ctx context.Context, o *outlook) error {
	mode, err := m.Read(ctx, m.axis, "RM")
	if err != nil {
		return err
	}
	m.afterwards = setCommands(m.values.With(device.Values{"RM": mode}), "LD", "RM")
	effects := device.Values{}
	for _, next := range o.orders {
		effects = effects.With(rawEffects[next.String()])
	}
	if o.has("GH") {
		effects[keptReferenced] = 0
	}
	if len(effects) == 0 {
		return nil
	}
	return m.keep(effects)
}

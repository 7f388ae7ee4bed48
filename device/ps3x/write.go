package ps3x

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"stagewright/device"
	"stagewright/device/internal/drive"
	"stagewright/device/internal/line"
	"stagewright/internal/fault"
)

// phase is a value's place in the order of writing. The order keeps every moment
// within the start and the end: a percentage only falls before the range changes,
// and only rises after.
type phase int

const (
	lowering phase = iota // currents that fall, and masks that only lose bits
	plain
	arming  // masks that gain bits, after their polarities and limits; the range
	raising // after INIT has put the new range in force
	closing // what would have hindered the others
	framing // the line's own settings
)

func (m *model) phaseOf(p *device.Parameter, from, to device.Values) phase {
	falls := to[p.Name] < from[p.Name]
	either := func(first bool, then, otherwise phase) phase {
		if first {
			return then
		}
		return otherwise
	}
	switch p.Name {
	case "DRICUR", "HOLCUR":
		return either(falls, lowering, raising)
	case "MAXOUT":
		if m.isStepper(to) { // it must stay above both currents
			return either(falls, closing, plain)
		}
		return either(falls, lowering, raising)
	case "SMK", "LMK":
		return either(to[p.Name]&^from[p.Name] == 0, lowering, arming)
	case "AMPSHNT":
		return arming
	case "AXIS":
		return either(falls, closing, lowering)
	}
	return either(p.Role == device.LineSetting, framing, plain)
}

func (d *driver) Write(ctx context.Context, axis device.Axis, from, changes device.Values, arrived func(string, device.Raw)) error {
	return d.write(ctx, axis, from, changes, d.model.Check, arrived)
}

var _ device.Restorer = (*driver)(nil)

func (d *driver) Restore(ctx context.Context, axis device.Axis, from, changes device.Values, arrived func(string, device.Raw)) error {
	return d.write(ctx, axis, from, changes, d.CheckRestore, arrived)
}

type checker func(from, changes device.Values) []device.Finding

func (d *driver) write(ctx context.Context, axis device.Axis, from, changes device.Values, check checker, arrived func(string, device.Raw)) error {
	release, err := d.claim(axis, nil)
	if err != nil {
		return err
	}
	defer release()
	if from, err = d.vet(ctx, axis, from, changes, check); err != nil {
		return err
	}
	to := from.With(changes)
	rows := slices.DeleteFunc(slices.Clone(d.model.Table()), func(p *device.Parameter) bool { return !drive.Touches(changes, p.Name) })
	slices.SortStableFunc(rows, func(a, b *device.Parameter) int {
		return cmp.Compare(d.model.phaseOf(a, from, to), d.model.phaseOf(b, from, to))
	})
	initAgain, err := d.prepare(ctx, axis, from, to)
	if err != nil {
		return err
	}
	for _, p := range rows {
		if initAgain && d.model.phaseOf(p, from, to) >= raising {
			if err := d.initialise(ctx, axis); err != nil {
				return err
			}
			initAgain = false
		}
		// No query tells which range is in force. Were the INIT lost, or the line cut
		// before it, a percentage meant for the low range would act in the high one.
		// So the axis goes off first, and its coming back on proves the INIT.
		if initAgain && p.Name == "AMPSHNT" && to[p.Name] < from[p.Name] {
			if err := d.switchOff(ctx, axis); err != nil {
				return err
			}
		}
		got, err := d.put(ctx, axis, p.Name, changes[p.Name])
		if err != nil {
			return err
		}
		if arrived != nil {
			arrived(p.Name, got)
		}
	}
	if initAgain {
		return d.initialise(ctx, axis)
	}
	return nil
}

// vet checks the changes against what the controller holds now, and returns that.
func (d *driver) vet(ctx context.Context, axis device.Axis, from, changes device.Values, check checker) (device.Values, error) {
	for name := range changes {
		p, err := d.parameter(axis, name)
		if err != nil {
			return nil, err
		}
		if p.Role == device.ReadOnly || p.Name != name {
			return nil, fault.Inputf("%s cannot be written", name)
		}
	}
	if drive.Touches(changes, powerSettings...) {
		live, err := d.readAll(ctx, axis, powerSettings...)
		if err != nil {
			return nil, err
		}
		for _, name := range powerSettings {
			if drive.Touches(from, name) && from[name] != live[name] {
				return nil, fmt.Errorf("%v: %s has changed from %d to %d since the review; review again", axis, name, from[name], live[name])
			}
		}
		from = from.With(live)
	}
	if changes["LMK"] != 0 && !drive.Touches(from, "SLMIN", "SLMAX") { // as when a reference run's loan is put back
		limits, err := d.readAll(ctx, axis, "SLMIN", "SLMAX")
		if err != nil {
			return nil, err
		}
		from = from.With(limits)
	}
	if err := drive.Refusal(axis, check(from, changes)); err != nil {
		return nil, err
	}
	return from, nil
}

// prepare makes sure that the axis may be written to, and reports whether it is
// powered and has to be initialised again.
func (d *driver) prepare(ctx context.Context, axis device.Axis, from, to device.Values) (initAgain bool, err error) {
	if axis == device.Global {
		return false, nil
	}
	condition, err := d.atRest(ctx, axis)
	if err != nil || !d.model.needsInit(from, to) {
		return false, err
	}
	if _, listed := conditions[condition.Code[0]]; !listed { // it may be powered
		return false, d.stateError(ctx, axis, condition)
	}
	if condition.Powered && d.model.isStepper(from) != d.model.isStepper(to) {
		return false, fmt.Errorf("%v is powered; power it off before changing between DC and stepper", axis)
	}
	return condition.Powered, nil
}

func (m *model) needsInit(from, to device.Values) bool {
	return slices.ContainsFunc(m.Table(), func(p *device.Parameter) bool {
		return p.Effect == device.AfterInit && (from[p.Name] != to[p.Name] || drive.Touches(from, p.Name) != drive.Touches(to, p.Name))
	})
}

// put writes one value and returns its read-back. A value that went missing
// without a message is sent once more: setting it twice does no harm.
func (d *driver) put(ctx context.Context, axis device.Axis, name string, value device.Raw) (got device.Raw, err error) {
	p, err := d.parameter(axis, name)
	if err != nil {
		return 0, err
	}
	for range 2 {
		err = d.line.Do(ctx, line.Normal, func(w *line.Wire) error {
			text := d.protocol.setCommand(p, axis, value)
			if reframing.MatchString(text) {
				return d.protocol.reframe(w, text)
			}
			return d.protocol.command(w, text, replyTimeout)
		})
		if p.Role == device.WriteOnly || err != nil && !errors.Is(err, errUnconfirmed) {
			return value, err
		}
		// Once it is sent, find out whether it arrived, even if the caller has given up.
		if got, err = d.Read(context.WithoutCancel(ctx), axis, name); err != nil || p.Matches(value, got) {
			return got, err
		}
	}
	return got, drive.NotTaken(axis, p, value, got)
}

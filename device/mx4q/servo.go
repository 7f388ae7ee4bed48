package mx4q

import (
	"context"
	"errors"
	"fmt"
	"strconv"
	"strings"
	"time"

	"stagewright/device"
	"stagewright/device/internal/drive"
	"stagewright/device/internal/line"
)

var _ device.Servo = (*driver)(nil)

// Loop follows section 3.9, and the units that the commands C and X give.
func (d *driver) Loop(ctx context.Context, axis device.Axis) (device.Loop, error) {
	const (
		ticks   = 4   // of the D term in a cycle
		sumUnit = 256 // counts × cycles in one raw XII
	)
	if err := d.checkAxis(axis); err != nil {
		return device.Loop{}, err
	}
	v, err := d.readAll(ctx, axis, "KP", "KI", "KD", "XII", "Y")
	if err != nil {
		return device.Loop{}, err
	}
	return device.Loop{
		Gains: device.Gains{P: v["KP"], I: v["KI"], D: v["KD"]},
		P:     table().Find("KP"), I: table().Find("KI"), D: table().Find("KD"),
		Cycle: 256 * time.Microsecond, SlowCycles: ticks, DerivativeCycles: ticks,
		SumLimit: float64(v["XII"]) * sumUnit, OutputLimit: float64(v["Y"]),
		Assumed: []string{
			"The output is the plain sum of the three terms, with no feed-forward.",
			"The D term is renewed every 256 µs, and takes its difference over a whole cycle of 1024 µs.",
			"The current stays available up to Y; the time limit on overcurrent is not reached.",
		},
	}, nil
}

// shuttle is an axis during a trial.
type shuttle struct {
	*motion
	trial  device.Trial
	origin device.Counts
	away   bool // the last target is not the origin
	begun  bool // a setting may have been changed
}

// Exercise relies on its caller's watch and on Check for the error limit, since the unit only raises a flag.
func (d *driver) Exercise(ctx context.Context, axis device.Axis, trial device.Trial, body func(context.Context, device.Shuttle) error) error {
	loop, err := d.Loop(ctx, axis)
	if err != nil {
		return err
	}
	s := &shuttle{trial: trial}
	var claimed context.Context
	ended := d.run(context.WithoutCancel(ctx), axis, errand{state: device.Moving}, func(claim context.Context, m *motion) error {
		ctx, release := drive.Either(claim, ctx)
		defer release()
		s.motion, claimed = m, claim
		err := s.arm(ctx, loop)
		if err == nil {
			err = body(ctx, s)
		}
		if errors.Is(err, device.ErrUnstable) {
			return fmt.Errorf("%w, so %w", err, errOutOfControl)
		}
		return err
	})
	// Nothing may move or be powered after a Stop or PowerOff, also one during the clean-up.
	if !s.begun || ended == nil && !s.away || errors.Is(context.Cause(claimed), device.ErrStopped) {
		return ended
	}
	cut := errors.Is(ended, errOutOfControl)
	if cut && (trial.Gains == nil || *trial.Gains == loop.Gains) {
		return fmt.Errorf("%w; it stays off, since these are the axis's own gains. Lower KP and KI or raise KD, then power it on", ended)
	}
	return drive.Aftermath(ended, s.goHome(context.WithoutCancel(ctx), loop.Gains, cut))
}

// goHome powers only an axis that the trial's gains have cost its torque, and only once its own are back.
func (s *shuttle) goHome(ctx context.Context, own device.Gains, cut bool) error {
	loop, err := s.Loop(ctx, s.axis)
	if err == nil && loop.Gains != own {
		err = errors.New("the trial's gains are still in force")
	}
	if err == nil {
		err = s.run(ctx, s.axis, errand{state: device.Moving, powerUp: cut}, func(ctx context.Context, m *motion) error {
			return m.moveTo(ctx, s.origin)
		})
	}
	if err != nil {
		return fmt.Errorf("it has not returned to %d counts: %w", s.origin, err)
	}
	return nil
}

// arm checks the trial and borrows what it needs. The three gains are one register, and change together.
func (s *shuttle) arm(ctx context.Context, loop device.Loop) error {
	const opened = 0x7FFF // of A and V, whose sum may be FFFE
	if s.now.atRest().State != device.Ready {
		return s.stateError(s.axis, s.now)
	}
	last, err := s.Read(ctx, s.axis, "T")
	if err != nil {
		return err
	}
	// Friction may hold the encoder a few counts off the last target.
	if s.origin = s.now.position; s.now.inPosition() && s.near(device.Counts(last)) {
		s.origin = device.Counts(last)
	}
	lowest, highest := room(s.values)
	if err := drive.CheckTrial(s.axis, s.trial, loop, s.origin, lowest, highest); err != nil {
		return err
	}
	wanted := device.Values{"XDD": min(device.Raw(s.trial.ErrorLimit()+lagUnit-1)/lagUnit, rowOf("XDD").Range[1])}
	if s.trial.Sharp {
		wanted["A"], wanted["V"] = opened, opened
	} else {
		wanted["XDD"] = min(wanted["XDD"], s.values["XDD"])
	}
	if s.trial.Gains != nil {
		wanted = wanted.With(loop.Values(*s.trial.Gains))
	}
	s.values = s.values.With(loop.Values(loop.Gains))
	s.loans.original, s.begun = s.values, true
	s.guard.cover(s.now, s.origin+s.trial.Size)
	return s.equip(ctx, wanted)
}

func (s *shuttle) Start() device.Counts { return s.origin }

func (s *shuttle) Ramp() device.Ramp {
	ramp := float64(s.values["A"]) * rampUnit
	return device.Ramp{Speed: float64(s.values["V"]) * speedUnit, Acceleration: ramp, Deceleration: ramp}
}

func (s *shuttle) Go(ctx context.Context, out bool) (e device.Exchange, err error) {
	target := s.origin
	if out {
		target += s.trial.Size
	}
	err = s.talk(ctx, line.Normal, s.axis, func(u *unit) {
		s.underWay, s.aimed, s.away = true, true, out
		u.tell(command("T", device.Raw(target)))
		_, e = u.timed("G", false)
	})
	return e, err
}

func (s *shuttle) Position(ctx context.Context) (sample device.Sample, err error) {
	err = s.talk(ctx, line.Normal, s.axis, func(u *unit) {
		var reply string
		if reply, sample.Exchange = u.timed("P", true); u.err != nil {
			return
		}
		value, err := strconv.ParseInt(strings.TrimSpace(reply[1:]), 16, 32)
		if err != nil || value >= 1<<24 {
			u.err = fmt.Errorf("%v answers P with %q, which is no position", u.address, reply)
		}
		sample.Value = device.Counts(rowOf("P").signed(device.Raw(value)))
	})
	return sample, err
}

// timed is repeat with the times of the attempt that got through. It goes by the ACK,
// which a command and a query get alike.
func (u *unit) timed(text string, query bool) (reply string, e device.Exchange) {
	if u.err != nil {
		return "", e
	}
	var err error
	for range tries {
		e.Asked = time.Now()
		if err = awaitACK(u.w, text); err == nil {
			if e.Answered = time.Now(); query {
				reply, err = listener{w: u.w, sent: text, query: true}.await(replyTimeout)
			}
		}
		if !curable(err) {
			break
		}
	}
	u.fail(text, err)
	return reply, e
}

// awaitACK sends a telegram, and skips an adapter's echo of it.
func awaitACK(w *line.Wire, text string) error {
	busy, err := w.Send(telegram(text))
	for deadline := time.Now().Add(busy + replyTimeout); err == nil && time.Now().Before(deadline); {
		var b byte
		switch b, err = w.Next(time.Until(deadline)); b {
		case ack:
			return nil
		case nak:
			return errNAK
		}
	}
	if err == nil {
		return line.ErrTimeout
	}
	return err
}

func (s *shuttle) Check(ctx context.Context) error {
	var refused bool
	err := s.talk(ctx, line.Normal, s.axis, func(u *unit) {
		refused = u.refused()
		if now := u.look(); u.err == nil {
			s.now = now
		}
	})
	switch {
	case err != nil:
		return err
	case s.now.powered() && s.now.e&followingError != 0:
		return fmt.Errorf("%v: %w: the following error passed XDD", s.axis, device.ErrUnstable)
	case s.now.atRest().State != device.Ready:
		return s.stateError(s.axis, s.now)
	case refused:
		return fmt.Errorf("%v: the controller refused the step; check the software limits, and that the Manual Mode input is passive", s.axis)
	}
	return nil
}

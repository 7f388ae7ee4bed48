package ps3x

import (
	"context"
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"
	"time"

	"stagewright/device"
	"stagewright/device/internal/line"
)

// fullOutput is taken for the filter's result at 100 %. The manuals don't give it; their gains are 16-bit numbers.
const fullOutput = 32767

var (
	_ device.Servo      = (*driver)(nil)
	_ device.LagSampler = (*shuttle)(nil)
)

func (d *driver) Loop(ctx context.Context, axis device.Axis) (device.Loop, error) {
	kind, err := d.readAll(ctx, axis, "MOTYPE")
	if err != nil {
		return device.Loop{}, err
	}
	if motor := d.model.Motor(kind); motor != device.DC && motor != device.ClosedLoopStepper {
		return device.Loop{}, fmt.Errorf("%v is set up as %v (MOTYPE=%d): it follows its profile without an encoder or gains, so %w",
			axis, motor, kind["MOTYPE"], device.ErrOpenLoop)
	}
	v, err := d.readAll(ctx, axis, "FKP", "FKI", "FKD", "FIL", "FDT", "FST", "MAXOUT")
	if err != nil {
		return device.Loop{}, err
	}
	cycle, table := d.model.cycle(v.With(kind)), d.model.Table()
	if cycle <= 0 {
		return device.Loop{}, fmt.Errorf("%v: FST=%d is no sample time; set it to 256", axis, v["FST"])
	}
	return device.Loop{
		Gains: device.Gains{P: v["FKP"], I: v["FKI"], D: v["FKD"]},
		P:     table.Find("FKP"), I: table.Find("FKI"), D: table.Find("FKD"),
		Cycle: time.Duration(math.Round(cycle * 1e9)), SlowCycles: 1,
		DerivativeCycles: int(max(1, v["FDT"])), HeldDerivative: true,
		SumLimit: float64(v["FIL"]), OutputLimit: float64(v["MAXOUT"]) * fullOutput / 100, OutputLimitAssumed: true,
		Assumed: []string{
			"An output of 32767 is full voltage.",
			"The D term takes its difference over FDT cycles, and is held for as long.",
			"FIL bounds the sum of the errors.",
		},
	}, nil
}

// shuttle is an axis during a trial.
type shuttle struct {
	*motion
	trial          device.Trial
	origin, target device.Counts
	ramp           device.Ramp
}

func (s *shuttle) Start() device.Counts { return s.origin }
func (s *shuttle) Ramp() device.Ramp    { return s.ramp }

// Go doesn't ask ?MSG where there is no OK, since that would hide the start of the motion. Check finds a lost PGO.
func (s *shuttle) Go(ctx context.Context, out bool) (e device.Exchange, err error) {
	const interpreting = 41 * time.Millisecond // the manual's longest command time, with the least margin
	if s.target = s.origin; out {
		s.target += s.trial.Size
	}
	if _, err := s.put(ctx, s.axis, "PSET", device.Raw(s.target)); err != nil {
		return e, err
	}
	text := addressed("PGO", s.axis)
	err = s.line.Do(ctx, line.Normal, func(w *line.Wire) error {
		patience := interpreting
		if s.protocol.term == withOK {
			patience = replyTimeout
		}
		s.underWay = true
		var reply string
		reply, e, err = s.protocol.timed(w, text, patience)
		switch silent := errors.Is(err, line.ErrTimeout); {
		case reply == "OK", silent && s.protocol.term != withOK:
			return nil
		case err != nil && !silent:
			return err
		}
		if err := s.protocol.verdict(w, text); err != nil {
			return err
		}
		return fmt.Errorf("%s: %w", text, errUnconfirmed)
	})
	if isWrongState(err) {
		err = errors.Join(s.fit(ctx), err)
	}
	return e, err
}

func (s *shuttle) Position(ctx context.Context) (device.Sample, error) { return s.sample(ctx, "?CNT") }

func (s *shuttle) FollowingError(ctx context.Context) (device.Sample, error) {
	return s.sample(ctx, "?POSERR")
}

// sample stamps each attempt by itself, so that a lost query doesn't stretch the time of the next.
func (s *shuttle) sample(ctx context.Context, query string) (sample device.Sample, err error) {
	text := addressed(query, s.axis)
	err = s.line.Do(ctx, line.Normal, func(w *line.Wire) error {
		var refused error
		for range 3 {
			reply, e, err := s.protocol.timed(w, text, replyTimeout)
			if err != nil && !errors.Is(err, line.ErrTimeout) {
				return err
			}
			if value, garbled := strconv.ParseInt(reply, 10, 64); garbled == nil {
				sample = device.Sample{Exchange: e, Value: device.Counts(value)}
				return nil
			}
			w.Overdue = true
			if err := w.Drain(2 * commandTime); err != nil {
				return err
			}
			if refused = s.protocol.verdict(w, text); errors.Is(refused, device.ErrLine) {
				break
			}
		}
		if refused != nil {
			return refused
		}
		return fmt.Errorf("%s got no usable reply; check the cable", text)
	})
	return sample, err
}

// timed is ask with the times of the exchange. It goes by the reply's first byte,
// since on a real cable a longer number ends later.
func (p *protocol) timed(w *line.Wire, text string, timeout time.Duration) (reply string, e device.Exchange, err error) {
	if err := p.catchUp(w); err != nil {
		return "", e, err
	}
	e.Asked = time.Now()
	onCable, err := w.Send(text + p.lineEnd)
	if err != nil {
		return "", e, err
	}
	first := byte(0)
	for deadline := time.Now().Add(onCable + timeout); first <= ' '; {
		if time.Now().After(deadline) {
			return "", e, line.ErrTimeout
		}
		if first, err = w.Next(time.Until(deadline)); err != nil {
			return "", e, err
		}
	}
	e.Answered = time.Now()
	rest, err := w.ReadVerbatim(p.lineEnd[0], replyTimeout)
	if err != nil {
		return "", e, err
	}
	return strings.TrimSpace(string(rune(first)) + rest), e, nil
}

func (s *shuttle) Check(ctx context.Context) error {
	if err := s.fit(ctx); err != nil {
		return err
	}
	commanded, err := s.Read(ctx, s.axis, "CMDPOS")
	if errors.Is(err, device.ErrUnsupported) {
		return nil
	}
	if err == nil && apart(device.Counts(commanded), s.target) > 1 {
		return fmt.Errorf("%v is held at %d counts, not at its target %d: %w", s.axis, commanded, s.target, errAstray)
	}
	return err
}

// fit waits a little for the profile to end, and fails unless the axis is then ready.
func (s *shuttle) fit(ctx context.Context) error {
	const patience = 3 * time.Second
	for start := time.Now(); ; {
		now, err := s.condition(ctx, line.Normal, s.axis)
		switch {
		case err != nil || now.State == device.Ready:
			return err
		case now.Code == lagTripped:
			return fmt.Errorf("%v: %w: the following error passed its limit, and the controller switched the motor off", s.axis, device.ErrUnstable)
		case now.State != device.Moving || time.Since(start) > patience:
			return s.stateError(ctx, s.axis, now)
		}
	}
}

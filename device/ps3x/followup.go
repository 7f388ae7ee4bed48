package ps3x

import (
	"context"
	"errors"
	"fmt"
	"math"
	"time"

	"stagewright/device"
	"stagewright/device/internal/drive"
	"stagewright/device/internal/line"
	"stagewright/internal/fault"
)

// storedMode stands for the PWMSMODE that the axis is set to.
const storedMode device.Raw = -1

// The bits of ?PWMSSTATE.
const (
	followBits              = 5
	inAPhase     device.Raw = 0b01110
	inCorrection device.Raw = 0b01000
)

// following is the plan of one motion under follow-up control.
type following struct {
	mode           device.Raw
	target, window device.Raw // in counts of the scale
	perCount       float64    // counts of the scale in one of the motor
	// The motor goes from from to expected. Only a fault takes it further than leeway off that stretch.
	from, expected, leeway device.Counts
}

func (f following) corrects() bool { return f.mode >= 2 }

func (f following) within(reading device.Raw) bool {
	return max(reading-f.target, f.target-reading) <= f.window
}

func (d *driver) followUp(ctx context.Context, c call) (result device.Performance, err error) {
	err = d.run(ctx, c.axis, c.watch, func(ctx context.Context, m *motion) error {
		f, err := m.follow(ctx, c, false)
		if err == nil {
			result, err = m.followedTo(ctx, f)
		}
		return err
	})
	return result, err
}

func (d *driver) holdByScale(ctx context.Context, c call) (device.Performance, error) {
	return device.Performance{}, d.run(ctx, c.axis, c.watch, func(ctx context.Context, m *motion) error {
		if _, err := m.follow(ctx, c, true); err != nil {
			return err
		}
		return device.ErrStopped // from elsewhere
	})
}

// follow runs the control until it ends by itself or, unless it is to hold, has reached the window.
func (m *motion) follow(ctx context.Context, c call, hold bool) (following, error) {
	f, err := m.planFollowing(ctx, c.arguments["to"], device.Raw(c.arguments["mode"]))
	if err != nil {
		return f, err
	}
	if err := m.loans.Borrow(ctx, device.Values{"MODE": absoluteMode, "PWMSMODE": f.mode}); err != nil {
		return f, err
	}
	if _, err := m.put(ctx, m.axis, "PWMSSET", f.target); err != nil {
		return f, err
	}
	if err = m.start(ctx, addressed("PWMSGO", m.axis)); err == nil {
		err = m.watchFollowing(ctx, f, hold)
	}
	// The correction has to be ended before the axis takes another motion. One that has ended may refuse that.
	notEnded := m.line.Do(context.WithoutCancel(ctx), line.Urgent, func(w *line.Wire) error {
		return m.protocol.command(w, addressed("PWMSSTP", m.axis), commandTime)
	})
	if err == nil && !isWrongState(notEnded) {
		err = notEnded
	}
	if err == nil {
		_, err = m.finish(ctx)
	}
	return f, err
}

func (m *motion) planFollowing(ctx context.Context, to float64, mode device.Raw) (f following, err error) {
	if f.from, err = m.ready(ctx); err != nil {
		return f, err
	}
	v, err := m.readAll(ctx, m.axis, "REFST", "PWMSMODE", "PWMSWIN", "WMSVEL")
	if err != nil {
		return f, err
	}
	if f.mode, f.window = mode, v["PWMSWIN"]; mode == storedMode {
		f.mode = v["PWMSMODE"]
	}
	if f.perCount, err = m.scaleRatio(ctx, m.axis); err != nil {
		return f, err
	}
	travel, err := m.number(ctx, line.Normal, m.axis, "MXWMSSTRK", 0)
	switch {
	case err != nil:
		return f, err
	case v["REFST"] != 1 || travel == 0:
		return f, fmt.Errorf("%v: the linear scale has not been referenced; run a reference to both ends (mode 6 or 7), and check that a scale is connected", m.axis)
	case f.corrects() && v["WMSVEL"] == 0:
		return f, fmt.Errorf("%v: the correction speed is 0, so the correction would never end; set WMSVEL", m.axis)
	case math.Abs(to*f.perCount) > math.MaxInt32:
		return f, fault.Inputf("%v: the target is beyond the scale's 32-bit counter", m.axis)
	}
	reading, err := m.number(ctx, line.Normal, m.axis, "APWMS", 0)
	if err != nil {
		return f, err
	}
	f.target = device.Raw(math.Round(to * f.perCount))
	f.expected = f.from + device.Counts(math.Round(float64(f.target-reading)/f.perCount))
	const leastLeeway = 100 // counts
	f.leeway = max(apart(f.from, f.expected)/4, device.Counts(math.Abs(float64(travel))/f.perCount/100), leastLeeway)
	return f, m.checkTarget(ctx, f.from, f.expected)
}

// scaleRatio returns the counts of the scale in one count of the motor: Z/N of chapter 9.
func (d *driver) scaleRatio(ctx context.Context, axis device.Axis) (float64, error) {
	v, err := d.readAll(ctx, axis, "WMSFAKZ", "WMSFAKN")
	if err != nil {
		return 0, err
	}
	if v["WMSFAKZ"] < 1 || v["WMSFAKN"] < 1 {
		return 0, fmt.Errorf("%v: the scale's resolution is not set; set WMSFAKZ and WMSFAKN to its counts in one count of the motor, as a fraction", axis)
	}
	return float64(v["WMSFAKZ"]) / float64(v["WMSFAKN"]), nil
}

func (m *motion) watchFollowing(ctx context.Context, f following, hold bool) error {
	const betweenPhases = time.Second // the longest that an axis is taken to stand between two of them
	for lastMoved := time.Now(); ; {
		now, err := m.look(ctx, line.Poll)
		switch {
		case err != nil:
			return err
		case now.State.InMotion():
			lastMoved = time.Now()
		case now.State != device.Ready:
			return m.stateError(ctx, m.axis, now.Condition)
		}
		if now.Position < min(f.from, f.expected)-f.leeway || now.Position > max(f.from, f.expected)+f.leeway {
			return fmt.Errorf("%v was stopped, since the motor and the linear scale disagree; check the scale's cable, its direction (WMSINV) and its resolution (WMSFAKZ, WMSFAKN)", m.axis)
		}
		phase, err := m.number(ctx, line.Poll, m.axis, "PWMSSTATE", followBits)
		if err != nil {
			return err
		}
		correcting := phase&inCorrection != 0
		if now.State == device.Ready && (phase&inAPhase == 0 || !correcting && time.Since(lastMoved) > betweenPhases) {
			return nil
		}
		if correcting && !hold {
			reading, err := m.number(ctx, line.Poll, m.axis, "APWMS", 0)
			if err != nil || f.within(reading) {
				return err
			}
		}
		if err := drive.Sleep(ctx, pollPause); err != nil {
			return err
		}
	}
}

// followedTo judges where a motion has ended. Mode 0 promises no window, only the coarse move.
func (m *motion) followedTo(ctx context.Context, f following) (result device.Performance, err error) {
	position, err := m.Read(ctx, m.axis, "CNT")
	if err != nil {
		return result, err
	}
	reading, err := m.number(ctx, line.Normal, m.axis, "APWMS", 0)
	const servoSlack = 100 // counts
	switch {
	case err != nil:
		return result, err
	case f.within(reading):
		result = said("The scale reads within the target window.")
	case f.mode != 0:
		return result, fmt.Errorf("%v ended %d counts of the scale from its target, outside the window PWMSWIN=%d; widen it, lower WMSVEL, or check WMSINV, WMSFAKZ and WMSFAKN",
			m.axis, reading-f.target, f.window)
	case apart(device.Counts(position), f.expected) > servoSlack:
		return result, fmt.Errorf("%v stands at %d counts, not at its target %d: %w", m.axis, position, f.expected, errAstray)
	default:
		result = said("The coarse move ended outside the target window. Another mode would correct that.")
	}
	result.Measured = []device.Measured{
		{Name: "position", Label: "Position on the scale", Quantity: device.Distance, Amount: float64(reading) / f.perCount},
		{Name: "deviation", Label: "Distance from the target", Quantity: device.Distance, Amount: float64(reading-f.target) / f.perCount},
	}
	return result, nil
}

func (d *driver) readScale(ctx context.Context, c call) (result device.Performance, err error) {
	perCount, err := d.scaleRatio(ctx, c.axis)
	if err != nil {
		return result, err
	}
	for _, item := range []struct{ query, name, label string }{
		{"APWMS", "position", "Position on the scale"}, {"PWMSERR", "deviation", "Distance from the target"}, {"MXWMSSTRK", "travel", "Measured travel"},
	} {
		reading, err := d.number(ctx, line.Normal, c.axis, item.query, 0)
		if err != nil {
			return device.Performance{}, err
		}
		result.Measured = append(result.Measured, device.Measured{Name: item.name, Label: item.label, Quantity: device.Distance, Amount: float64(reading) / perCount})
	}
	return result, nil
}

func (d *driver) zeroScale(ctx context.Context, c call) (device.Performance, error) {
	return said("The linear scale now counts from here."), d.whileAtRest(ctx, c.axis, func(device.Condition) error {
		referenced, err := d.Read(ctx, c.axis, "REFST")
		switch {
		case err != nil:
			return err
		case referenced == 1:
			return errors.New("the axis is referenced, and the manual forbids a new zero of the scale then; to renew it, run a reference to both ends")
		}
		return d.command(ctx, addressed("WMSRES", c.axis), replyTimeout)
	})
}

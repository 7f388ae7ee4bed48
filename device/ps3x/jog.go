package ps3x

import (
	"context"
	"fmt"
	"math"
	"time"

	"stagewright/device"
	"stagewright/device/internal/drive"
	"stagewright/device/internal/line"
	"stagewright/internal/fault"
)

const (
	// jogHorizon is the longest that the axis runs after the last extension, braking included, in seconds.
	jogHorizon = 0.9
	// jogBraking is the most of the horizon that braking may take. The rest is the
	// time for the next extension to arrive before the axis slows down.
	jogBraking = 0.4
)

// jogProfile is a jog's kinematics, without sign, in counts and seconds.
type jogProfile struct{ speed, accel, decel float64 }

// reach returns how far an axis gets within the horizon if it starts at the
// given speed and ends at rest.
func (p jogProfile) reach(from float64) float64 {
	peak := min(p.speed, (jogHorizon+from/p.accel)/(1/p.accel+1/p.decel))
	cruise := jogHorizon - (peak-from)/p.accel - peak/p.decel
	return (peak*peak-from*from)/(2*p.accel) + peak*cruise + peak*peak/(2*p.decel)
}

func (d *driver) Jog(ctx context.Context, axis device.Axis, j device.Jog, watch func(device.Progress)) error {
	if speed := math.Abs(float64(j.Speed)); !(speed >= 1) || math.IsInf(speed, 0) {
		return fault.Inputf("a jog needs a speed of at least 1 count per second")
	}
	return drive.WhileHeld(ctx, j.Held, func(ctx context.Context) error {
		return d.run(ctx, axis, watch, func(ctx context.Context, m *motion) error { return m.jog(ctx, j) })
	})
}

// planJog fits the speed to the horizon. Where the usual ramp is too soft, it takes
// up to the emergency ramp, which the stage is set up to bear, and then slows down.
func (m *motion) planJog(ctx context.Context, speed float64) (jogProfile, device.Values, error) {
	v, err := m.readAll(ctx, m.axis, "MOTYPE", "ACC", "DACC")
	if err == nil && m.model.Motor(v) != device.Stepper {
		v["FST"], err = m.Read(ctx, m.axis, "FST")
	}
	if err != nil {
		return jogProfile{}, nil, err
	}
	perSpeed, perRamp := m.model.scale("PVEL", v), m.model.scale("ACC", v)
	if perSpeed == 0 || v["ACC"] < 1 || v["DACC"] < 1 {
		return jogProfile{}, nil, fmt.Errorf("%v cannot jog before its motor type, ACC and DACC are set", m.axis)
	}
	borrowed := device.Values{"MODE": absoluteMode, "PMOD": trapezoid} // PCHANGE needs the trapezoid
	if needed := math.Ceil(speed / jogBraking / perRamp); needed > float64(v["DACC"]) {
		emergency, err := m.Read(ctx, m.axis, "EDACC")
		if err != nil {
			return jogProfile{}, nil, err
		}
		v["DACC"] = max(v["DACC"], device.Raw(min(needed, float64(emergency))))
		borrowed["DACC"] = v["DACC"]
	}
	p := jogProfile{accel: float64(v["ACC"]) * perRamp, decel: float64(v["DACC"]) * perRamp}
	borrowed["PVEL"] = device.Raw(max(1, min(math.Round(min(speed, p.decel*jogBraking)/perSpeed), math.MaxInt32)))
	p.speed = float64(borrowed["PVEL"]) * perSpeed
	return p, borrowed, nil
}

func (m *motion) jog(ctx context.Context, j device.Jog) error {
	position, err := m.ready(ctx)
	if err != nil {
		return err
	}
	profile, borrowed, err := m.planJog(ctx, math.Abs(float64(j.Speed)))
	if err != nil {
		return err
	}
	lowest, highest, err := m.room(ctx)
	if err != nil {
		return err
	}
	c := course{profile: profile, direction: 1, end: highest, target: position}
	if j.Speed < 0 {
		c.direction, c.end = -1, lowest
	}
	if (c.end-position)*c.direction <= 0 {
		return m.atEnd()
	}
	if err := m.loans.Borrow(ctx, borrowed); err != nil {
		return err
	}
	if err := m.setOff(ctx, &c, position); err != nil {
		return err
	}
	if j.Started != nil {
		j.Started(device.Speed(math.Copysign(profile.speed, float64(j.Speed))))
	}
	for {
		if err := m.extend(ctx, &c); err != nil {
			return err
		}
		if err := drive.Sleep(ctx, pollPause); err != nil {
			return err
		}
	}
}

// course is the state of a running jog.
type course struct {
	profile   jogProfile
	direction device.Counts // 1 or -1
	end       device.Counts // the software limit ahead, or the counter's end
	target    device.Counts
	atRest    time.Time // the axis has been speeding up or cruising since then
	extended  time.Time
}

// aim moves the target to one horizon ahead of position. It never draws it back.
func (c *course) aim(position device.Counts) {
	now := time.Now()
	if now.Sub(c.extended).Seconds() > jogHorizon-jogBraking {
		c.atRest = now // it has begun to brake, so count on no speed at all
	}
	c.extended = now
	speed := min(c.profile.speed, c.profile.accel*now.Sub(c.atRest).Seconds())
	ahead := position*c.direction + max(1, device.Counts(c.profile.reach(speed)))
	c.target = min(max(ahead, c.target*c.direction), c.end*c.direction) * c.direction
}

func (m *motion) setOff(ctx context.Context, c *course, position device.Counts) error {
	c.extended = time.Time{}
	c.aim(position)
	err := m.goTo(ctx, c.target)
	c.atRest, c.extended = time.Now(), time.Now()
	return err
}

// extend looks at the axis once and pushes its target ahead.
func (m *motion) extend(ctx context.Context, c *course) error {
	now, err := m.look(ctx, line.Normal)
	if err != nil {
		return err
	}
	switch {
	case now.State == device.Ready:
		// A late extension lets the move run out. But an axis that stands short of
		// its target was stopped by someone, and must not set off again.
		const servoSlack = 0.05 // of the horizon's reach
		if apart(now.Position, c.target) > device.Counts(servoSlack*c.profile.reach(0))+2 {
			return device.ErrStopped
		}
		if c.target == c.end {
			return m.atEnd()
		}
		return m.setOff(ctx, c, now.Position)
	case now.State != device.Moving:
		m.underWay = now.State.InMotion()
		return m.stateError(ctx, m.axis, now.Condition)
	}
	pushed := *c
	if pushed.aim(now.Position); pushed.target != c.target {
		err = m.command(ctx, fmt.Sprintf("%s=%d", addressed("PCHANGE", m.axis), pushed.target), replyTimeout)
		if isWrongState(err) {
			return nil // the move ended in between; the next look finds out why
		}
	}
	*c = pushed
	return err
}

func (m *motion) atEnd() error {
	return fmt.Errorf("%v is at its software limit; jog the other way, reference the axis, or change the limit", m.axis)
}

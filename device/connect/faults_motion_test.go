package connect_test

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"testing"
	"time"

	"stagewright/device"
	"stagewright/internal/faultline"
)

// slack is how far from its place a servo may stand, in counts.
const slack = 20

var motions = map[string]func(*rig) error{
	"move": func(r *rig) error { return r.Controller.MoveBy(r.ctx, r.axis, r.distance, nil) },
	"jog":  func(r *rig) error { return r.jog(4 * time.Second) },
	"reference run": func(r *rig) error {
		modes := r.Controller.Model().ReferenceModes()
		usual := modes[slices.IndexFunc(modes, func(m device.ReferenceMode) bool { return m.Default })]
		_, err := r.Controller.Reference(r.ctx, r.axis, usual.Number, nil)
		return err
	},
}

func (r *rig) jog(held time.Duration) error {
	released := make(chan struct{})
	defer time.AfterFunc(held, func() { close(released) }).Stop()
	return r.Controller.Jog(r.ctx, r.axis, device.Jog{Speed: r.speed, Held: released}, nil)
}

// interrupt runs a motion, and calls strike that long after the stage has set off. It returns when that was.
func (r *rig) interrupt(motion func(*rig) error, after time.Duration, strike func()) (time.Time, error) {
	result := make(chan error, 1)
	go func() { result <- motion(r) }()
	for !r.probe().Moving && len(result) == 0 {
		time.Sleep(10 * time.Millisecond)
	}
	if time.Sleep(after); len(result) > 0 {
		r.t.Fatal("the motion ended too soon:", <-result)
	}
	struck := time.Now()
	strike()
	return struck, <-result
}

func (r *rig) stands() {
	r.t.Helper()
	time.Sleep(300 * time.Millisecond) // for a motor without power to coast
	r.standsAt(r.probe().Position)
}

func (r *rig) standsAt(place float64) {
	r.t.Helper()
	time.Sleep(time.Second)
	if now := r.probe(); now.Moving || math.Abs(now.Position-place) > slack {
		r.t.Errorf("the stage is at %.0f (moving: %t), want it to stand at %.0f", now.Position, now.Moving, place)
	}
}

// untilItStarts returns the bytes of a motion up to a little after the command that starts it.
func (s subject) untilItStarts(t *testing.T, motion func(*rig) error) (bytes [2]int) {
	s.run(t, "sound", func(r *rig) {
		r.must(motions["move"](r))
		out, in := r.cable.Count(faultline.ToController), r.cable.Count(faultline.ToHost)
		_, err := r.interrupt(motion, 150*time.Millisecond, func() {
			bytes = [2]int{r.cable.Count(faultline.ToController) - out, r.cable.Count(faultline.ToHost) - in}
		})
		r.must(err)
	})
	return bytes
}

// leaveAWrongTarget makes it show if a move starts without its own.
func (r *rig) leaveAWrongTarget() {
	name, isParameter := map[string]string{"ps35": "PSET", "ps30": "PSET", "sms60": "SET", "mx4q": "T"}[r.model]
	if isParameter {
		r.must(r.Controller.Write(r.ctx, r.axis, nil, device.Values{name: -1000}, nil))
		return
	}
	_, err := r.Controller.Send(r.ctx, "0D-1000")
	r.must(err)
}

// movesRight moves by a distance with a fault. The stage may stop short with an error, but never go astray or twice.
func (r *rig) movesRight(f faultline.Fault) {
	r.must(motions["move"](r)) // so that the counter is not 0
	r.leaveAWrongTarget()
	before, start := r.settings(), r.probe().Position
	r.cable.Plant(f)
	err := motions["move"](r)
	r.stands()
	r.struck()
	gone := r.probe().Position - start
	switch arrived := math.Abs(gone-float64(r.distance)) <= slack; {
	case err == nil && !arrived:
		r.t.Errorf("it went %.0f counts, not %d, without an error", gone, r.distance)
	case r.unchecked && f.Way == faultline.ToController:
	case gone < -slack || gone > float64(r.distance)+slack:
		r.t.Errorf("it went %.0f counts, not %d: %v", gone, r.distance, err)
	}
	r.reconnect(r.model)
	r.holds(before)
}

func TestFaultsDamageAMove(t *testing.T) {
	forEachSubject(t, func(t *testing.T, s subject) {
		s.atEachByte(t, s.untilItStarts(t, motions["move"]), 1, singleFaults, (*rig).movesRight)
	})
}

// jogsRight jogs with a fault, and wants the borrowed settings back.
func (r *rig) jogsRight(f faultline.Fault) {
	r.must(motions["move"](r))
	before := r.settings()
	r.cable.Plant(f)
	_ = r.jog(2 * time.Second) // it may end early
	r.struck()
	r.stands()
	r.reconnect(r.model)
	r.holds(before)
}

func TestFaultsDamageAJog(t *testing.T) {
	forEachSubject(t, func(t *testing.T, s subject) {
		s.atEachByte(t, s.untilItStarts(t, motions["jog"]), 1, singleFaults, (*rig).jogsRight)
	})
}

// outages strike a controller. Each returns once the controller can answer again.
var outages = map[string]func(*rig){
	"short power cut": func(r *rig) { r.cutPower(50 * time.Millisecond) },
	"long power cut":  func(r *rig) { r.cutPower(10 * time.Second) },
	"emergency":       func(r *rig) { r.must(r.emergency(r.sim)) },
}

func (r *rig) cutPower(duration time.Duration) {
	r.must(r.sim.SetInput(0, "power", 0))
	time.Sleep(duration)
	r.must(r.sim.SetInput(0, "power", 1))
	time.Sleep(5 * time.Second)
}

// survives checks what the next program finds after an outage. What a PWX forgets, the backup brings back.
func (r *rig) survives(err error, before device.Values) {
	r.t.Helper()
	if errors.Is(err, context.DeadlineExceeded) || errors.Is(err, device.ErrStopped) {
		r.t.Errorf("the error %q does not tell what has happened", err)
	}
	if r.forgets && errors.Is(err, device.ErrLine) { // its power-up sequence runs, with nobody there to stop it
		r.reconnect(r.model)
		r.must(r.Controller.Stop(r.ctx))
	}
	r.stands()
	r.reconnect(r.model)
	if r.forgets {
		delete(before, "SZ")
		delete(before, "WV")
	}
}

func TestFaultsOutageInAMotion(t *testing.T) {
	forEachSubject(t, func(t *testing.T, s subject) {
		for outage, strike := range outages {
			for name, motion := range motions {
				for _, step := range sample(20, 2) {
					after := time.Duration(step) * 13 * time.Millisecond
					s.run(t, fmt.Sprint(outage, " ", after, " into a ", name), func(r *rig) {
						before := r.settings()
						_, err := r.interrupt(motion, after, func() { strike(r) })
						if r.t.Log(err); err == nil {
							r.t.Error("it ended without an error")
						}
						r.survives(err, before)
						r.holds(before)
					})
				}
			}
		}
	})
}

// otherAxes prints what the other axes hold of the settings that are written.
func (r *rig) otherAxes() string {
	held := map[device.Axis]device.Values{}
	r.readAll(held)
	delete(held, r.axis)
	return fmt.Sprint(held)
}

func TestFaultsOutageInAWrite(t *testing.T) {
	const moments = 60
	forEachSubject(t, func(t *testing.T, s subject) {
		sound := s.measure(t, writing)
		for outage, strike := range outages {
			many := 2
			if outage == "short power cut" { // it can pass without an error
				many = cmp.Or(map[string]int{"mx4q": 20, "pwx": 6}[s.model], many)
			}
			for _, moment := range sample(moments, many) {
				after := sound.time * time.Duration(moment) / moments
				s.run(t, fmt.Sprint(outage, " after ", after), func(r *rig) {
					before, write, result := r.settings(), writing(r), make(chan error, 1)
					others := r.otherAxes()
					go func() { result <- write() }()
					time.Sleep(after)
					strike(r)
					err := <-result
					r.t.Log(err)
					if r.forgets { // a write moves nothing, so its power-up sequence is the user's to stop
						r.must(r.Controller.Stop(r.ctx))
					}
					if r.survives(err, device.Values{}); err == nil {
						r.holds(r.new)
					}
					if now := r.otherAxes(); now != others {
						r.t.Errorf("the other axes have changed from %s to %s", others, now)
					}
					r.undo()
					r.holds(before)
				})
			}
		}
	})
}

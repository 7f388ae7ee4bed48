package connect_test

import (
	"fmt"
	"maps"
	"slices"
	"testing"
	"time"

	"stagewright/device"
	"stagewright/internal/faultline"
)

// actions are what a user does in a session.
var actions = map[string]func(*rig) error{
	"status": func(r *rig) error {
		_, err := r.Controller.Status(r.ctx, r.Controller.Identity().Axes...)
		return err
	},
	"backup": func(r *rig) error {
		_, err := r.Snapshot(r.ctx, r.Everything(), nil)
		return err
	},
	"write":     func(r *rig) error { return r.Controller.Write(r.ctx, r.axis, r.old, r.new, nil) },
	"move":      motions["move"],
	"stop":      func(r *rig) error { return r.Controller.Stop(r.ctx) },
	"power off": func(r *rig) error { return r.Controller.PowerOff(r.ctx, r.axis) },
}

// failsInTime spoils the line before opening, before each action, and during each motion.
// Without -every-byte, it tries only the named ones, if there are any.
func failsInTime(t *testing.T, s subject, limit time.Duration, spoil func(*faultline.Port), only ...string) {
	skipped := func(name string) bool { return !*everyByte && len(only) > 0 && !slices.Contains(only, name) }
	check := func(r *rig, start time.Time, err error) {
		r.t.Helper()
		r.lineError(err)
		took := time.Since(start)
		if r.t.Logf("failed after %.1f s: %v", took.Seconds(), err); took > limit {
			r.t.Errorf("that is more than %v", limit)
		}
	}
	for name, way := range map[string]struct {
		model    string
		asSerial bool
	}{"open": {s.model, true}, "detect": {"", true}, "detect behind a server": {"", false}} {
		if skipped(name) {
			continue
		}
		s.unplugged(t, name, func(r *rig) {
			r.plug(faultline.Options{})
			spoil(r.cable)
			check(r, time.Now(), r.open(way.model, way.asSerial))
		})
	}
	for name, action := range actions {
		if skipped(name) {
			continue
		}
		s.run(t, name, func(r *rig) {
			spoil(r.cable)
			check(r, time.Now(), action(r))
		})
	}
	for name, motion := range motions {
		if skipped("in a " + name) {
			continue
		}
		s.run(t, "in a "+name, func(r *rig) {
			before := r.settings()
			spoilt, err := r.interrupt(motion, 0, func() { spoil(r.cable) })
			check(r, spoilt, err)
			time.Sleep(time.Minute) // nothing can stop it, so it has to end by itself
			r.stands()
			r.reconnect(s.model)
			r.holds(before)
		})
	}
}

func TestFaultsSilence(t *testing.T) {
	forEachSubject(t, func(t *testing.T, s subject) {
		failsInTime(t, s, 5*time.Second, func(cable *faultline.Port) { cable.Silence(true) })
	})
}

func TestFaultsVanishingPort(t *testing.T) {
	forEachSubject(t, func(t *testing.T, s subject) {
		failsInTime(t, s, time.Second, (*faultline.Port).Vanish, "open", "detect", "write", "in a jog")
	})
}

func TestFaultsEndlessStream(t *testing.T) {
	streams := []string{"x", "0\r"}
	if *everyByte {
		streams = append(streams, "7", "\r\n", "\x00", "\x06", "\x02", "OK\r", "$GPGGA,123519,4807.038,N*47\r\n")
	}
	forEachSubject(t, func(t *testing.T, s subject) {
		for _, text := range streams {
			t.Run(fmt.Sprintf("%q", text), func(t *testing.T) {
				failsInTime(t, s, 15*time.Second, func(cable *faultline.Port) { cable.Babble(text) }, "open", "detect", "backup")
			})
		}
	})
}

func TestFaultsNoiseBeforeTheFirstReply(t *testing.T) {
	forEachSubject(t, func(t *testing.T, s subject) {
		for _, noise := range []string{"\x00\xff", "\xfe#\r\n\x80", "1\r", "\x02\x15"} {
			for _, model := range []string{s.model, ""} {
				if model == "" && noise == "1\r" { // that is how an SMS 60 answers the search
					continue
				}
				s.run(t, fmt.Sprintf("%q %s", noise, model), func(r *rig) {
					before, identity := r.settings(), r.Controller.Identity()
					r.plug(faultline.Options{Noise: noise})
					r.must(r.open(model, true))
					if got := r.Controller.Identity(); fmt.Sprint(got) != fmt.Sprint(identity) {
						r.t.Errorf("it is taken for %v, not %v", got, identity)
					}
					r.holds(before)
				})
			}
		}
	})
}

func TestFaultsSplitReplies(t *testing.T) {
	forEachSubject(t, func(t *testing.T, s subject) {
		s.run(t, "all", func(r *rig) {
			r.plug(faultline.Options{Seed: 1})
			r.cable.SetRates(faultline.ToHost, faultline.Rates{Split: 0.3})
			r.must(r.open("", true))
			r.must(writing(r)())
			r.holds(r.new)
			start := r.probe().Position
			r.must(motions["move"](r))
			r.standsAt(start + float64(s.distance))
		})
	})
}

func TestFaultsGuardsLeaveABackupShort(t *testing.T) {
	subjects[0].unplugged(t, "ps35", func(r *rig) {
		r.reconnect("")
		r.must(actions["backup"](r))
		count := len(r.commands())
		if r.t.Log(count, "commands"); count > 200 {
			r.t.Error("want 200 at most")
		}
	})
}

// readAll asks for each of the old values, and then for the same of every axis.
// An error is allowed, and counted. Another question's answer is not.
func (r *rig) readAll(want map[device.Axis]device.Values) (failures int) {
	r.t.Helper()
	names := slices.Sorted(maps.Keys(r.old))
	if r.model == "pwx" { // one query answers for all of those that it can tell
		names = append(names, "RA1")
	}
	for _, name := range names {
		for _, axis := range r.Controller.Identity().Axes {
			got, err := r.Controller.Read(r.ctx, axis, name)
			if known, has := want[axis][name]; err != nil {
				failures++
			} else if has && got != known {
				r.t.Errorf("%v: %s reads as %d, but is %d", axis, name, got, known)
			} else {
				want[axis] = want[axis].With(device.Values{name: got})
			}
		}
	}
	return failures
}

func TestFaultsLateReplies(t *testing.T) {
	forEachSubject(t, func(t *testing.T, s subject) {
		s.run(t, "all", func(r *rig) {
			r.ctx = r.t.Context() // it takes longer than the others may
			want := map[device.Axis]device.Values{s.axis: s.old}
			const firstBytes, steps = 24, 400 // of 10 ms
			r.readAll(want)
			for _, way := range []faultline.Way{faultline.ToHost, faultline.ToController} {
				for i, step := range sample(steps, 60) {
					f := faultline.Fault{Kind: faultline.Late, Way: way, At: i * 7 % firstBytes, Delay: time.Duration(step+1) * 10 * time.Millisecond}
					r.cable.Plant(f)
					if r.readAll(want); r.readAll(want) > 0 && f.Delay < time.Second {
						r.t.Error("the line has not recovered")
					}
					if time.Sleep(f.Delay); r.t.Failed() {
						r.t.Fatal("with", nameOf(f))
					}
				}
			}
		})
	})
}

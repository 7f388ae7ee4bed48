package connect

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"stagewright/device"
	"stagewright/device/internal/drive"
	"stagewright/device/sim"
	"stagewright/internal/faultline"
)

// weather is the faults of one round, as chances for each byte.
type weather struct {
	name        string
	out, in     faultline.Rates
	outages     bool // the line falls silent, or is cut
	changesText bool // only a checksum detects all of that
}

var (
	delays = faultline.Rates{Split: 0.01, Late: 0.002, Delay: 1500 * time.Millisecond}
	damage = faultline.Rates{Split: 0.01, Drop: 0.001, Garble: 0.001, Double: 0.001}

	usbWeather = weather{name: "an adapter", in: faultline.Rates{Split: 0.01, Late: 0.0001, Delay: 100 * time.Millisecond}}
	weathers   = []weather{
		{name: "delays", out: delays, in: delays},
		{name: "outages", in: faultline.Rates{Split: 0.01}, outages: true},
		{name: "damage", out: damage, in: damage, changesText: true},
	}

	// soakNames are the settings that get written: speeds and ramps, which motions borrow, and currents.
	soakNames = map[*family][]string{
		psFamily:   {"PVEL", "ACC", "DACC", "FVEL", "DRICUR", "HOLCUR"},
		smsFamily:  {"VEL", "ACC", "LVEL", "FVEL", "PCR"},
		mx4qFamily: {"V", "A", "Y", "KI"},
		pwxFamily:  {"V", "A", "WV", "SCA"},
	}
)

type setting struct {
	axis device.Axis
	name string
}

// soak is a user at one simulated controller, with a model of what its settings must be.
type soak struct {
	*Connection // nil while there is none
	t           *testing.T
	model       device.Model
	random      *rand.Rand
	home        string
	simulator   *sim.Controller
	cable       *faultline.Port
	traffic     Traffic
	exchanges   atomic.Int64 // lines that the simulator got

	factory map[setting]device.Raw
	// possible is the last confirmed value of each setting, and those of the unconfirmed writes since.
	possible map[setting][]device.Raw
	lent     bool // a motion has failed, so it may not have put back what it borrowed
	diary    []string
	tally    struct{ rounds, connections, faults, actions, failed, confirmed, undetectableRounds, spoiledRounds int }
}

func newSoak(t *testing.T, model device.Model, random *rand.Rand) *soak {
	s := &soak{t: t, model: model, random: random}
	s.renew()
	return s
}

// renew starts over with a controller from the factory.
func (s *soak) renew() {
	s.disconnect()
	if s.home == "" {
		s.home = s.t.TempDir()
	} else if err := os.RemoveAll(filepath.Join(s.home, "controllers")); err != nil {
		s.t.Fatal(err)
	}
	s.simulator = must(sim.New(s.model.ID(), sim.Options{OnCommand: func(string) { s.exchanges.Add(1) }}))
	s.connect(weather{})
	s.factory, s.possible = s.settings(), map[setting][]device.Raw{}
	for key, value := range s.factory {
		s.possible[key] = []device.Raw{value}
	}
}

func (s *soak) fail(format string, args ...any) {
	s.t.Helper()
	log := s.traffic.Follow(s.model)()
	var lines []string
	for _, l := range log[max(0, len(log)-*soakLog):] {
		lines = append(lines, fmt.Sprintf("%s sent=%-5v %s", l.Time.Format("15:04:05.000"), l.Sent, l.Text))
	}
	s.t.Fatalf("round %d: %s\n%s\n%s", s.tally.rounds, fmt.Sprintf(format, args...), strings.Join(s.diary, "\n"), strings.Join(lines, "\n"))
}

func (s *soak) note(format string, args ...any) {
	s.diary = append(s.diary, time.Now().Format("15:04:05.000 ")+fmt.Sprintf(format, args...))
}

func (s *soak) disconnect() {
	if s.Connection != nil {
		_ = s.Close() // the port may have vanished
		s.tally.faults += s.cable.Injected()
		s.Connection = nil
	}
}

// connect does as the window does on a sound line, and then lets the weather in.
func (s *soak) connect(w weather) {
	s.disconnect()
	time.Sleep(2 * time.Second)
	s.tally.connections++
	s.cable = faultline.New(s.simulator.Connect(), faultline.Options{Seed: s.random.Uint64()})
	c := &Connection{Port: "cable", afterward: func() error { return nil }}
	if err := c.identify(s.t.Context(), s.cable, nil, Options{Home: s.home, Traffic: &s.traffic}); err != nil {
		s.note("connect: %v", err)
		return
	}
	s.Connection = c
	err := s.Controller.Stop(s.t.Context())
	time.Sleep(2 * time.Second)
	loans, notPutBack := s.PutBack(s.t.Context())
	s.note("connected; put back %v: %v", loans, errors.Join(err, notPutBack))
	s.lent = notPutBack != nil
	s.cable.SetRates(faultline.ToController, w.out)
	s.cable.SetRates(faultline.ToHost, w.in)
}

// settings reads all that a backup holds. It leaves out what cannot be read.
func (s *soak) settings() map[setting]device.Raw {
	held := map[setting]device.Raw{}
	if s.Connection == nil {
		return held
	}
	for _, axis := range append(slices.Clone(s.Controller.Identity().Axes), device.Global) {
		for _, p := range s.model.Table().Stored(axis) {
			if value, err := s.Controller.Read(s.t.Context(), axis, p.Name); err == nil {
				held[setting{axis, p.Name}] = value
			}
		}
	}
	return held
}

// audit connects on a sound line, and compares every setting with the model.
func (s *soak) audit(strict bool) {
	s.connect(weather{})
	held := s.settings()
	for key, possible := range s.possible {
		switch value, read := held[key]; {
		case read && slices.Contains(possible, value):
			s.possible[key] = []device.Raw{value}
		case strict:
			s.fail("%v: %s is %d (read: %v), want one of %d", key.axis, key.name, value, read, possible)
		default:
			s.tally.spoiledRounds++
			s.renew()
			return
		}
	}
}

// round is some actions in one weather, and an audit. Where a protocol cannot detect
// the damage, the model cannot hold, and the rounds that leave a wrong setting are counted.
func (s *soak) round() {
	const actions = 60
	w := weathers[s.tally.rounds%len(weathers)]
	strict := !w.changesText || familyOf(s.model) == mx4qFamily
	if s.tally.rounds++; !strict {
		s.tally.undetectableRounds++
	}
	s.diary = []string{w.name}
	s.connect(w)
	for i := 0; i < actions && s.Connection != nil; i++ {
		err := s.disturbed(w, func() error { return s.act(strict) })
		if s.tally.actions++; err != nil {
			s.tally.failed++
			s.note("  failed: %v", err)
		}
		if errors.Is(err, device.ErrLine) && s.random.IntN(2) == 0 { // the window, too, tries the old connection first
			s.connect(w)
		}
	}
	s.audit(strict)
}

// disturbed runs an action while another goroutine polls, and now and then with an outage.
func (s *soak) disturbed(w weather, action func() error) error {
	cable, controller := s.cable, s.Controller
	ctx, cancel := context.WithCancel(s.t.Context())
	var others sync.WaitGroup
	defer others.Wait()
	defer cancel()
	others.Go(func() {
		for drive.Sleep(ctx, 200*time.Millisecond) == nil {
			_, _ = controller.Status(ctx, controller.Identity().Axes[0])
		}
	})
	if begins, lasts := s.duration(time.Second), s.duration(4*time.Second); w.outages && s.random.IntN(5) == 0 {
		s.tally.faults++
		others.Go(func() {
			time.Sleep(begins)
			cable.Silence(true)
			time.Sleep(lasts)
			cable.Silence(false)
		})
	} else if w.outages && s.random.IntN(20) == 0 {
		cable.Plant(faultline.Fault{Kind: faultline.Cut, Way: faultline.Way(s.random.IntN(2)), At: s.random.IntN(100)})
	}
	return action()
}

func (s *soak) duration(most time.Duration) time.Duration {
	return time.Duration(s.random.Int64N(int64(most)))
}

func (s *soak) act(strict bool) error {
	ctx, cancel := context.WithTimeout(s.t.Context(), 20*time.Second)
	defer cancel()
	axes, names := s.Controller.Identity().Axes, soakNames[familyOf(s.model)]
	key := setting{axes[s.random.IntN(len(axes))], names[s.random.IntN(len(names))]}
	switch lot := s.random.IntN(10); {
	case lot < 3:
		s.note("read %v", key)
		value, err := s.Controller.Read(ctx, key.axis, key.name)
		if err == nil && strict && !s.lent && !slices.Contains(s.possible[key], value) {
			s.fail("%v: %s was read as %d, want one of %d", key.axis, key.name, value, s.possible[key])
		}
		return err
	case lot < 7:
		return s.write(ctx, key)
	case lot < 8:
		s.note("stop")
		return s.Controller.Stop(ctx)
	}
	err := s.move(ctx, key.axis)
	s.lent = s.lent || err != nil
	return err
}

// write chooses a value from half of the factory's to the whole, so that the stage stays usable.
func (s *soak) write(ctx context.Context, key setting) error {
	value := s.factory[key] - device.Raw(s.random.Int64N(int64(s.factory[key]/2+1)))
	if p := s.model.Table().Find(key.name); len(p.Choices) > 0 {
		value = p.Choices[s.random.IntN(len(p.Choices))].Value
	}
	s.note("write %v=%d", key, value)
	s.possible[key] = append(s.possible[key], value)
	from := device.Values{}
	for other, possible := range s.possible {
		if other.axis == key.axis && len(possible) == 1 {
			from[other.name] = possible[0]
		}
	}
	return s.Controller.Write(ctx, key.axis, from, device.Values{key.name: value}, func(string, device.Raw) {
		s.possible[key] = []device.Raw{value}
		s.tally.confirmed++
	})
}

func (s *soak) move(ctx context.Context, axis device.Axis) error {
	s.note("move %v", axis)
	if err := s.Controller.PowerOn(ctx, axis); err != nil {
		return err
	}
	if s.random.IntN(2) == 0 {
		return s.Controller.MoveTo(ctx, axis, device.Counts(s.random.IntN(2000)-1000), nil)
	}
	held := make(chan struct{})
	defer time.AfterFunc(time.Second+s.duration(time.Second), func() { close(held) }).Stop()
	speed := device.Speed((500 + s.random.IntN(1000)) * (1 - 2*s.random.IntN(2)))
	s.note("  jog at %v", speed)
	return s.Controller.Jog(ctx, axis, device.Jog{Speed: speed, Held: held}, nil)
}

//go:build linux

package main

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"sync"
	"time"

	"stagewright/device"
	"stagewright/device/connect"
	"stagewright/internal/paths"
	"stagewright/paramset"
)

// occupation keeps the line busy until ctx ends.
type occupation func(ctx context.Context, bench paramset.Bench) error

func backingUp(ctx context.Context, bench paramset.Bench) error {
	for {
		if _, err := bench.Snapshot(ctx, bench.Everything(), nil); err != nil {
			return err
		}
	}
}

func uploading(ctx context.Context, bench paramset.Bench) error {
	segment := device.Segment{Travel: map[device.Axis]device.Counts{1: 100, 2: -100}, Ticks: 100}
	_, err := paths.Upload(ctx, bench, nil, slices.Repeat([]device.Segment{segment}, 500), nil)
	return err
}

func (b *bench) stops(ctx context.Context) (figures []figure, err error) {
	type trial struct {
		during string
		unit   unit
		occupy occupation
	}
	var trials []trial
	for _, u := range allUnits {
		trials = append(trials, trial{"a backup", u, backingUp})
	}
	for _, t := range append(trials, trial{"a path upload", ps35, uploading}) {
		worst, err := b.slowestStop(ctx, t.unit, t.occupy)
		if err != nil {
			return nil, fmt.Errorf("%s during %s: %w", t.unit.name, t.during, err)
		}
		figures = append(figures, figure{
			fmt.Sprintf("STOP during %s: %s", t.during, t.unit.name), ms(worst.onWire), ms(worst.inFlight), "ms", "the exchange in flight", atMostAbove(10, "ms"),
		})
	}
	return figures, nil
}

// stopping counts from the call of Stop.
type stopping struct {
	inFlight time.Duration // until the reply that was awaited then has come
	onWire   time.Duration // until the command that brakes is written
}

// slowestStop stops at random moments, and returns the stop that came longest after its exchange in flight.
func (b *bench) slowestStop(ctx context.Context, u unit, occupy occupation) (worst stopping, err error) {
	const stops, earliest, spread = 9, 250 * time.Millisecond, 150 * time.Millisecond
	home, err := b.folder()
	if err != nil {
		return worst, err
	}
	c, err := u.plugIn()
	if err != nil {
		return worst, err
	}
	defer c.unplug()
	if err := c.simulator.Attach(u.axes[0], longStage); err != nil {
		return worst, err
	}
	connection, err := connect.Open(ctx, connect.Options{Port: c.port, Model: u.id, Home: home})
	if err != nil {
		return worst, err
	}
	defer func() { err = errors.Join(err, connection.Close()) }()
	controller, random := connection.Controller, rand.New(rand.NewPCG(1, 2))
	var all []stopping
	for range stops {
		if u.id == mx4q.id { // it gets no stop while it stands
			if err := setOff(ctx, controller); err != nil {
				return worst, err
			}
		}
		busy, cancel := context.WithCancel(ctx)
		var work sync.WaitGroup
		var ended error
		work.Go(func() { ended = occupy(busy, paramset.Bench{Controller: controller, Folder: connection.Folder}) })
		time.Sleep(earliest + time.Duration(random.Int64N(int64(spread))))
		called := time.Now()
		err := controller.Stop(ctx)
		cancel()
		if work.Wait(); err != nil || !errors.Is(ended, context.Canceled) && !errors.Is(ended, device.ErrStopped) {
			return worst, errors.Join(err, ended, errors.New("the stop did not meet a busy line"))
		}
		log, _ := c.traffic()
		s, found := findStop(log, called, u.stop)
		if !found {
			return worst, fmt.Errorf("%q was never sent", u.stop)
		}
		all = append(all, s)
	}
	return slices.MaxFunc(all, func(a, b stopping) int { return cmp.Compare(a.onWire-a.inFlight, b.onWire-b.inFlight) }), nil
}

// setOff starts a long move of an MA4Q/MD4Q, as another program would.
func setOff(ctx context.Context, controller device.Controller) error {
	if err := controller.PowerOn(ctx, 0); err != nil {
		return err
	}
	for _, command := range []string{"@0", "T700000", "G"} {
		if _, err := controller.Send(ctx, command); err != nil {
			return err
		}
	}
	return nil
}

// findStop takes the exchange in flight to end with the last byte that comes before the host writes again.
func findStop(log []passage, called time.Time, command string) (s stopping, found bool) {
	wrote := false
	for _, p := range log {
		switch {
		case p.at.Before(called):
		case p.sent && bytes.Contains(p.data, []byte(command)):
			s.onWire = p.at.Sub(called)
			return s, true
		case p.sent:
			wrote = true
		case !wrote:
			s.inFlight = p.at.Sub(called)
		}
	}
	return s, false
}

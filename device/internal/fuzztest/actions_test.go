package fuzztest

import (
	"context"
	"time"

	"stagewright/device"
)

// action uses a controller, and drops the errors: all that counts is that it returns.
type action struct {
	name string
	run  func(context.Context, device.Controller, device.Axis)
}

// of makes an action of the controllers that have an optional interface.
func of[T any](name string, run func(context.Context, T, device.Axis)) action {
	return action{name, func(ctx context.Context, c device.Controller, axis device.Axis) {
		if able, is := c.(T); is {
			run(ctx, able, axis)
		}
	}}
}

func readAll(ctx context.Context, c device.Controller, axis device.Axis) device.Values {
	values := device.Values{}
	for _, p := range c.Model().Table() {
		if p.Global == (axis == device.Global) {
			if value, err := c.Read(ctx, axis, p.Name); err == nil {
				values[p.Name] = value
			}
		}
	}
	return values
}

var actions = []action{
	of("status", func(ctx context.Context, c device.Controller, _ device.Axis) {
		_, _ = c.Status(ctx, c.Identity().Axes...)
	}),
	of("read", func(ctx context.Context, c device.Controller, axis device.Axis) {
		readAll(ctx, c, device.Global)
		values := readAll(ctx, c, axis)
		c.Model().Bearings(values)
		c.Model().Check(values, values)
	}),
	of("write", func(ctx context.Context, c device.Controller, axis device.Axis) {
		for _, p := range c.Model().Table().Stored(axis)[:6] {
			value, _ := c.Read(ctx, axis, p.Name)
			_ = c.Write(ctx, axis, nil, device.Values{p.Name: value}, nil)
		}
	}),
	of("power", func(ctx context.Context, c device.Controller, axis device.Axis) {
		_, _ = c.PowerOff(ctx, axis), c.PowerOn(ctx, axis)
	}),
	of("move to", func(ctx context.Context, c device.Controller, axis device.Axis) { _ = c.MoveTo(ctx, axis, 500, nil) }),
	of("move by", func(ctx context.Context, c device.Controller, axis device.Axis) { _ = c.MoveBy(ctx, axis, -500, nil) }),
	of("release", func(ctx context.Context, c device.Controller, axis device.Axis) { _ = c.Release(ctx, axis, nil) }),
	of("reference", func(ctx context.Context, c device.Controller, axis device.Axis) {
		modes := c.Model().ReferenceModes()
		_, _ = c.Reference(ctx, axis, modes[len(modes)-1].Number, nil)
	}),
	of("jog", func(ctx context.Context, c device.Controller, axis device.Axis) {
		held := make(chan struct{})
		defer time.AfterFunc(2*time.Second, func() { close(held) }).Stop()
		_ = c.Jog(ctx, axis, device.Jog{Speed: 1000, Held: held}, nil)
	}),
	of("stop", func(ctx context.Context, c device.Controller, _ device.Axis) { _ = c.Stop(ctx) }),
	of("send", func(ctx context.Context, c device.Controller, _ device.Axis) {
		for _, line := range []string{"?VERSION", "?ST", "P", "0PR", "0R"} {
			_, _ = c.Send(ctx, line)
		}
	}),
	of("FRAM", func(ctx context.Context, c device.FRAM, axis device.Axis) {
		_ = c.Save(ctx, axis)
		_, _ = c.Load(ctx, axis)
		_, _ = c.Load(ctx, device.Global)
	}),
	of("warnings", func(ctx context.Context, c device.Warner, _ device.Axis) { _, _ = c.Warnings(ctx) }),
	of("switches", func(ctx context.Context, c device.SwitchReader, axis device.Axis) { _, _ = c.ReadSwitches(ctx, axis) }),
	of("chip", func(ctx context.Context, c device.ChipReader, axis device.Axis) { _, _ = c.ReadChip(ctx, axis) }),
	of("lag", func(ctx context.Context, c device.LagReader, axis device.Axis) { _, _ = c.Lag(ctx, axis) }),
	of("signals", func(ctx context.Context, c device.Signaller, axis device.Axis) {
		_, _ = c.ReadSignals(ctx, axis)
		for _, signal := range c.Signals(axis) {
			_ = c.SetSignal(ctx, axis, signal.Name, 1)
		}
	}),
	of("power-up", func(ctx context.Context, c device.PowerUpStore, axis device.Axis) {
		if plan, err := c.PlanPowerUp(ctx, axis); err == nil {
			_ = c.StorePowerUp(ctx, axis, plan)
		}
	}),
	of("sequences", func(ctx context.Context, c device.SequenceStore, axis device.Axis) {
		old, _ := c.ReadSequence(ctx, axis, 1)
		_ = c.WriteSequence(ctx, axis, 1, old, "D100 G")
		_, _ = c.SequenceChecksum(ctx, axis, 1)
		_ = c.RunSequence(ctx, axis, 1, nil)
	}),
	of("program", func(ctx context.Context, c device.Programmer, _ device.Axis) {
		_ = c.LoadProgram(ctx, make([]device.ProgramLine, 1), func(int) error { return nil })
		_, _ = c.StepProgram(ctx, 0)
		_, _ = c.Flag(ctx, 1)
	}),
	of("together", func(ctx context.Context, c device.GroupMover, axis device.Axis) {
		_ = c.MoveTogether(ctx, map[device.Axis]device.Counts{axis: 500, 2: 300}, nil)
	}),
	of("path", func(ctx context.Context, c device.PathRunner, axis device.Axis) {
		table := []device.Segment{{Travel: map[device.Axis]device.Counts{axis: 100}, Ticks: 500}}
		_, _ = c.WritePath(ctx, table, func(int, int) {})
		_, _ = c.ReadPath(ctx, func(int, int) {})
		_ = c.RunPath(ctx, table, map[device.Axis]device.Counts{axis: 0}, nil)
	}),
	of("first motions", func(ctx context.Context, c device.Trier, axis device.Axis) {
		care, watch := device.Care{Speed: 1000, Lag: 500}, func(device.Status) {}
		_, _ = c.TryMove(ctx, axis, 200, care, watch), c.TryRelease(ctx, axis, care, watch)
	}),
	of("servo", func(ctx context.Context, c device.Servo, axis device.Axis) {
		_, _ = c.Loop(ctx, axis)
		_ = c.Exercise(ctx, axis, device.Trial{Size: 100, Sharp: true}, func(ctx context.Context, s device.Shuttle) error {
			_, _ = s.Go(ctx, true)
			_, _ = s.Position(ctx)
			return s.Check(ctx)
		})
	}),
}

// actionsOf adds the model's functions.
func actionsOf(model device.Model) []action {
	all := actions[:len(actions):len(actions)]
	repertoire, has := model.(device.Repertoire)
	if !has {
		return all
	}
	for _, f := range repertoire.Functions() {
		arguments := map[string]float64{}
		for _, a := range f.Arguments {
			if arguments[a.Name] = 1; a.Quantity != "" {
				arguments[a.Name] = 1000
			} else if len(a.Choices) > 0 {
				arguments[a.Name] = float64(a.Choices[0].Value)
			}
		}
		all = append(all, of(f.ID, func(ctx context.Context, c device.Performer, axis device.Axis) {
			if f.Global {
				axis = device.Global
			}
			_, _ = c.Perform(ctx, axis, f.ID, arguments, nil)
		}))
	}
	return all
}

package main

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"stagewright/device"
	"stagewright/device/connect"
	"stagewright/internal/fault"
	"stagewright/internal/units"
	"stagewright/paramset"
)

// axisSession is a session of a command that acts on one axis.
type axisSession struct {
	session
	axis device.Axis
	view paramset.View
}

func (s session) withAxis(ctx context.Context) (axisSession, error) {
	axis, err := s.oneAxis()
	if err != nil {
		return axisSession{}, err
	}
	view, err := s.View(ctx, axis)
	return axisSession{s, axis, view}, err
}

// noteUnreferenced returns the axes' statuses, and says which have no zero yet.
func (s session) noteUnreferenced(ctx context.Context, axes ...device.Axis) ([]device.Status, error) {
	statuses, err := s.Controller.Status(ctx, axes...)
	for _, status := range statuses {
		if !status.Referenced && status.State == device.Ready {
			s.say("note: %v is not referenced, so its zero is arbitrary.", status.Axis)
		}
	}
	return statuses, err
}

// onAxis returns a RunE that calls action, and then reports the axis's status.
func (a *app) onAxis(how access, action func(context.Context, axisSession) error) func(*cobra.Command, []string) error {
	return a.connected(how, func(ctx context.Context, s session, _ []string) error {
		on, err := s.withAxis(ctx)
		if err != nil {
			return err
		}
		axis, view := on.axis, on.view
		err = action(ctx, on)
		a.overwrite("")
		if ctx.Err() != nil && errors.Is(err, context.Cause(ctx)) {
			if status, notRead := s.Controller.Status(context.WithoutCancel(ctx), axis); notRead == nil && !status[0].State.InMotion() {
				return fmt.Errorf("%w; %v stands", err, axis)
			}
		}
		if errors.Is(err, device.ErrStopped) {
			return fmt.Errorf("%v was %w from elsewhere", axis, err)
		}
		if err != nil {
			return err
		}
		status, err := s.Controller.Status(ctx, axis)
		if err != nil {
			return err
		}
		return a.report(newStatusResult(status[0], view), columns("", [][]string{statusRow(status[0], view)}))
	})
}

func (s axisSession) watch(now device.Progress) {
	s.overwrite(fmt.Sprintf("%s  %s  %s", axisTitle(s.axis), s.view.PositionText(now.Position), now.Sentence))
}

func (a *app) initCommand() *cobra.Command {
	return &cobra.Command{
		Use: "init", Short: "Power an axis", Args: cobra.NoArgs,
		RunE: a.onAxis(changing, func(ctx context.Context, s axisSession) error { return s.Controller.PowerOn(ctx, s.axis) }),
	}
}

func (a *app) offCommand() *cobra.Command {
	return &cobra.Command{
		Use: "off", Short: "Unpower an axis, after stopping it", Args: cobra.NoArgs,
		RunE: a.onAxis(direct, func(ctx context.Context, s axisSession) error { return s.Controller.PowerOff(ctx, s.axis) }),
	}
}

func (a *app) freeCommand() *cobra.Command {
	return &cobra.Command{
		Use: "free", Short: "Drive off a limit switch", Args: cobra.NoArgs,
		Long: "Drive off a limit switch. An axis that the switch turned off is powered for it.",
		RunE: a.onAxis(changing, func(ctx context.Context, s axisSession) error { return s.Controller.Release(ctx, s.axis, s.watch) }),
	}
}

func (a *app) homeCommand() *cobra.Command {
	var mode int
	command := &cobra.Command{
		Use: "home", Short: "Reference an axis", Args: cobra.NoArgs,
		Long: "Reference an axis.\n\n" + modesText(),
	}
	command.RunE = a.onAxis(changing, func(ctx context.Context, s axisSession) error {
		for _, known := range s.Controller.Model().ReferenceModes() {
			if known.Default && !command.Flags().Changed("mode") {
				mode = known.Number
			}
		}
		homing, err := s.Controller.Reference(ctx, s.axis, mode, s.watch)
		if homing.Travel != 0 {
			a.say("note: the travel measures %s.", s.view.PositionText(homing.Travel))
		}
		return err
	})
	command.Flags().IntVar(&mode, "mode", 0, "the reference mode (default: marked above)")
	return command
}

func modesText() string {
	var text strings.Builder
	models := connect.Models()
	for i, model := range models {
		text.WriteString(model.Name())
		if i+1 < len(models) && slices.Equal(model.ReferenceModes(), models[i+1].ReferenceModes()) {
			text.WriteString(" and ")
			continue
		}
		var rows [][]string
		for _, mode := range model.ReferenceModes() {
			rows = append(rows, []string{fmt.Sprint(mode.Number), mode.Help + map[bool]string{true: " The default."}[mode.Default]})
		}
		text.WriteString(":\n" + columns("  ", rows))
	}
	return text.String()
}

func (a *app) moveCommand() *cobra.Command {
	var to, by string
	command := &cobra.Command{
		Use: "move --to X | --by X", Short: "Move an axis and wait for the end", Args: cobra.NoArgs,
		Example: "  stagectl --port sim:ps35 --axis 1 move --by -2500",
	}
	command.RunE = a.onAxis(changing, func(ctx context.Context, s axisSession) error {
		move, parse, text := s.Controller.MoveTo, s.positions().Resolve, to
		if command.Flags().Changed("by") {
			move, parse, text = s.Controller.MoveBy, s.view.ParseDistance, by
		}
		distance, err := parse(text)
		if err != nil {
			return fmt.Errorf("%v: %w", s.axis, err)
		}
		if _, err := s.noteUnreferenced(ctx, s.axis); err != nil {
			return err
		}
		return move(ctx, s.axis, distance, s.watch)
	})
	command.Flags().StringVar(&to, "to", "", "the position, such as 12.5mm, or its name")
	command.Flags().StringVar(&by, "by", "", "the distance, such as -90deg")
	command.MarkFlagsOneRequired("to", "by")
	command.MarkFlagsMutuallyExclusive("to", "by")
	return command
}

func (a *app) jogCommand() *cobra.Command {
	var speedText, durationText string
	command := &cobra.Command{
		Use: "jog --speed V --for 2s", Short: "Move at a speed for a time", Args: cobra.NoArgs,
		Long: "Move at a speed for a time. If the program is killed, the axis stands within a second;\non an SMS 60 or PWX within three.",
		RunE: a.onAxis(changing, func(ctx context.Context, s axisSession) error {
			speed, err := s.view.ParseSpeed(speedText)
			if err != nil {
				return fmt.Errorf("%v: %w", s.axis, err)
			}
			duration, err := parseDuration(durationText)
			if err != nil {
				return err
			}
			held := make(chan struct{})
			return s.Controller.Jog(ctx, s.axis, device.Jog{Speed: speed, Held: held, Started: func(actual device.Speed) {
				time.AfterFunc(duration, func() { close(held) })
				if actual/speed < 0.99 {
					a.say("warning: jogging at %s only: from more, the axis's ramps could not stop it in time.", s.view.SpeedText(actual))
				}
			}}, s.watch)
		}),
	}
	command.Flags().StringVar(&speedText, "speed", "", "the speed, such as 2mm/s; its sign is the direction")
	command.Flags().StringVar(&durationText, "for", "", "how long, such as 2s or 500ms")
	cobra.CheckErr(errors.Join(command.MarkFlagRequired("speed"), command.MarkFlagRequired("for")))
	return command
}

func parseDuration(text string) (time.Duration, error) {
	duration, err := units.ParseDuration(text)
	return duration, fault.Input(err)
}

func (a *app) stopCommand() *cobra.Command {
	return &cobra.Command{
		Use: "stop", Short: "Stop every axis, or one, and wait until it stands", Args: cobra.NoArgs,
		RunE: a.connected(direct, func(ctx context.Context, s session, _ []string) error {
			const patience = 30 * time.Second
			axes := s.axesOr(s.Controller.Identity().Axes)
			for start := time.Now(); time.Since(start) < patience; {
				if err := s.Controller.Stop(context.WithoutCancel(ctx), axes...); err != nil {
					return err
				}
				statuses, err := s.Controller.Status(ctx, axes...)
				if err != nil {
					return err
				}
				if !slices.ContainsFunc(statuses, func(s device.Status) bool { return s.State.InMotion() }) {
					return a.report(map[string]any{"stopped": axes}, "Stopped.")
				}
			}
			return fmt.Errorf("an axis is still moving %v after STOP; switch the controller off", patience)
		}),
	}
}

package main

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"stagewright/device"
	"stagewright/internal/fault"
	"stagewright/paramset"
)

func (a *app) moveTogetherCommand() *cobra.Command {
	var by bool
	command := &cobra.Command{
		Use: "move-together AXIS=X… [--by]", Short: "Move several axes at once and wait for the end", Args: cobra.MinimumNArgs(1),
		Long: `Move several axes at once and wait for the end.

A PS 30 or PS 35 keeps them on a straight line, within each axis's IVEL and IACC.
On an SMS 60 they start together, and each has its own speed.`,
		Example: "  stagectl --port sim:ps30 move-together 1=10mm 2=5mm\n  stagectl --port sim:ps30 move-together --by 1=-2500 2=2500",
		RunE: a.connected(changing, func(ctx context.Context, s session, args []string) error {
			mover, can := s.Controller.(device.GroupMover)
			if !can {
				return fault.Inputf("the %s cannot start several axes at once; use \"move\" for each", s.Controller.Model().Name())
			}
			targets, views, err := s.parseTargets(ctx, args)
			if err != nil {
				return err
			}
			statuses, err := s.Controller.Status(ctx, slices.Sorted(maps.Keys(targets))...)
			if err != nil {
				return err
			}
			for _, status := range statuses {
				if by {
					targets[status.Axis] += status.Position
				} else if !status.Referenced && status.State == device.Ready {
					a.say("note: %v is not referenced, so its zero is arbitrary.", status.Axis)
				}
			}
			if err := s.endedTogether(ctx, mover.MoveTogether(ctx, targets, s.watchAll(views))); err != nil {
				return err
			}
			results, text, err := s.statusOf(ctx, views)
			if err != nil {
				return err
			}
			return a.report(map[string]any{"straight": mover.Straight(), "axes": results}, text)
		}),
	}
	command.Flags().BoolVar(&by, "by", false, "the numbers are distances, not positions")
	return command
}

func (s session) parseTargets(ctx context.Context, args []string) (map[device.Axis]device.Counts, map[device.Axis]paramset.View, error) {
	if s.axisGiven {
		return nil, nil, fault.Inputf("each target names its axis, as in 1=10mm; leave --axis out")
	}
	targets, views := map[device.Axis]device.Counts{}, map[device.Axis]paramset.View{}
	for _, arg := range args {
		name, text, paired := strings.Cut(arg, "=")
		number, err := strconv.ParseUint(name, 10, 16)
		axis := device.Axis(number)
		if !paired || err != nil {
			return nil, nil, fault.Inputf("%q is not an axis with its target; write it like 1=10mm", arg)
		}
		if _, again := targets[axis]; again {
			return nil, nil, fault.Inputf("%v is given twice; give it one target", axis)
		}
		if err := s.CheckAxis(axis); err != nil {
			return nil, nil, err
		}
		if views[axis], err = s.View(ctx, axis); err != nil {
			return nil, nil, err
		}
		if targets[axis], err = views[axis].ParseDistance(text); err != nil {
			return nil, nil, fmt.Errorf("%v: %w", axis, err)
		}
	}
	return targets, views, nil
}

// watchAll shows the positions of several axes on one line.
func (s session) watchAll(views map[device.Axis]paramset.View) func(device.Progress) {
	shown := map[device.Axis]string{}
	return func(now device.Progress) {
		shown[now.Axis] = axisTitle(now.Axis) + "  " + views[now.Axis].PositionText(now.Position)
		s.overwrite(strings.Join(slices.Sorted(maps.Values(shown)), "   "))
	}
}

// endedTogether words the error of a motion of several axes.
func (s session) endedTogether(ctx context.Context, err error) error {
	s.overwrite("")
	if ctx.Err() != nil && errors.Is(err, context.Cause(ctx)) {
		return fmt.Errorf("%w; the axes stand", err)
	}
	return err
}

// statusOf returns the axes' status, for JSON and as text.
func (s session) statusOf(ctx context.Context, views map[device.Axis]paramset.View) (results []statusResult, text string, err error) {
	statuses, err := s.Controller.Status(ctx, slices.Sorted(maps.Keys(views))...)
	var rows [][]string
	for _, status := range statuses {
		results, rows = append(results, newStatusResult(status, views[status.Axis])), append(rows, statusRow(status, views[status.Axis]))
	}
	return results, columns("", rows), err
}

package main

import (
	"context"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"stagewright/device"
	"stagewright/internal/fault"
	"stagewright/paramset"
)

func (a *app) getCommand() *cobra.Command {
	return &cobra.Command{
		Use: "get [NAME…]", Short: "Read parameters",
		Long:    "Read the named parameters, or all settings of the axis and of the controller.",
		Example: "  stagectl --port sim:ps35 --axis 1 get PVEL DRICUR",
		RunE: a.connected(looking, func(ctx context.Context, s session, names []string) error {
			read := s.readNamed
			if len(names) == 0 {
				read = s.readEverything
			}
			readings, err := read(ctx, names)
			if err != nil {
				return err
			}
			result := map[string]any{"axis": nil, "parameters": readingResults(readings)}
			if axis, err := s.oneAxis(); err == nil {
				result["axis"] = axis
			}
			return a.report(result, readingsText("", readings))
		}),
	}
}

func (s session) readEverything(ctx context.Context, _ []string) ([]paramset.Reading, error) {
	axis, err := s.oneAxis()
	if err != nil {
		return nil, err
	}
	set, err := s.read(ctx, []device.Axis{axis, device.Global})
	if err != nil {
		return nil, err
	}
	return append(set.View(axis).Readings(), set.View(device.Global).Readings()...), nil
}

func (s session) readNamed(ctx context.Context, names []string) ([]paramset.Reading, error) {
	rows, axes := make([]*device.Parameter, len(names)), make([]device.Axis, len(names))
	wanted := map[device.Axis][]string{}
	for i, name := range names {
		var err error
		if rows[i], axes[i], err = s.locate(name); err != nil {
			return nil, err
		}
		wanted[axes[i]] = append(wanted[axes[i]], rows[i].Name)
	}
	views := map[device.Axis]paramset.View{}
	for axis, names := range wanted {
		var err error
		if views[axis], err = s.View(ctx, axis, names...); err != nil {
			return nil, err
		}
	}
	readings := make([]paramset.Reading, len(names))
	for i, p := range rows {
		readings[i] = views[axes[i]].Reading(p)
	}
	return readings, nil
}

func (a *app) setCommand() *cobra.Command {
	var save bool
	command := &cobra.Command{
		Use: "set NAME=VALUE…", Short: "Write parameters as one plan", Args: cobra.MinimumNArgs(1),
		Long:    "Show old and new, ask, back up, write in a safe order, and read back.\nA bare number is the raw value; one with a unit is converted.",
		Example: "  stagectl --port sim:ps35 --axis 1 set DRICUR=0.9A ACC=2577 SMK=1001",
		RunE: a.connected(changing, func(ctx context.Context, s session, args []string) error {
			edits, err := parseEdits(args, s.locate)
			if err != nil {
				return err
			}
			plan, err := s.PlanEdits(ctx, edits, s.progress("Reading"))
			if err != nil {
				return err
			}
			return s.carryOut(ctx, plan, save, false)
		}),
	}
	addSaveFlag(command, &save)
	return command
}

// parseEdits sorts NAME=VALUE pairs by the axis that locate finds for each.
func parseEdits(args []string, locate func(name string) (*device.Parameter, device.Axis, error)) (map[device.Axis][]paramset.Edit, error) {
	edits := map[device.Axis][]paramset.Edit{}
	for _, arg := range args {
		name, text, isPair := strings.Cut(arg, "=")
		if !isPair {
			return nil, fault.Inputf("%q is not of the form NAME=VALUE, such as PVEL=3mm/s", arg)
		}
		p, axis, err := locate(strings.TrimSpace(name))
		if err != nil {
			return nil, err
		}
		edits[axis] = append(edits[axis], paramset.Edit{Name: p.Name, Text: text})
	}
	return edits, nil
}

func (s session) scopeText() string {
	if s.axisGiven {
		return device.Axis(s.axis).String()
	}
	return "all axes and the controller"
}

func (a *app) loadCommand() *cobra.Command {
	return &cobra.Command{
		Use: "load", Short: "Overwrite the live values from FRAM (LOADAXPA, LOADGLOB)", Args: cobra.NoArgs,
		Long: "Back the live values up, overwrite them with the FRAM copy, and show what changed.\nThe line's settings stay as they are.",
		RunE: a.connected(changing, func(ctx context.Context, s session, _ []string) error {
			if s.keeping().fram { // otherwise Load says why not
				if err := a.confirm(ctx, fmt.Sprintf("Overwrite the live values of %s with the FRAM copy?", s.scopeText())); err != nil {
					return err
				}
			}
			parts, backup, err := s.Load(ctx, s.axesOr(s.Everything()), s.progress("Loading"))
			if err != nil {
				return err
			}
			a.sayFindings(parts)
			a.sayBackup(backup)
			return a.report(map[string]any{"parts": partResults(parts), "backup": backup},
				fmt.Sprintf("%sLoaded %s from FRAM.", partsText(parts), s.scopeText()))
		}),
	}
}

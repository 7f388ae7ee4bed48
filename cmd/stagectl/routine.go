package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"

	"github.com/spf13/cobra"

	"stagewright/device"
	"stagewright/internal/atomicfile"
	"stagewright/internal/fault"
	"stagewright/internal/routine"
)

type positionResult struct {
	Name     string        `json:"name"`
	Counts   device.Counts `json:"counts"`
	Position float64       `json:"position"`
	Unit     string        `json:"unit"`
}

func (s axisSession) positions() routine.Positions {
	return routine.Positions{Folder: s.Folder, Axis: s.axis, View: s.view}
}

func (a *app) positionsCommand() *cobra.Command {
	var keep, at, remove string
	command := &cobra.Command{
		Use: "positions", Short: "List the named positions of an axis's stage, name one, or remove one", Args: cobra.NoArgs,
		Long:    `A name then works in "move --to" and in a test run.`,
		Example: "  stagectl --port sim:ps35 --axis 1 positions --keep loading --at 12.5mm\n  stagectl --port sim:ps35 --axis 1 move --to loading",
		RunE: a.connected(looking, func(ctx context.Context, s session, _ []string) error {
			on, err := s.withAxis(ctx)
			switch {
			case err != nil:
			case keep != "":
				err = on.keepPosition(ctx, keep, at)
			case at != "":
				err = fault.Inputf("--at needs --keep with the position's name")
			case remove != "":
				err = on.positions().Remove(remove)
			}
			if err != nil {
				return err
			}
			return on.listPositions()
		}),
	}
	command.Flags().StringVar(&keep, "keep", "", "give this name to where the axis stands, or to --at")
	command.Flags().StringVar(&at, "at", "", "the position for --keep, such as 12.5mm")
	command.Flags().StringVar(&remove, "remove", "", "forget the position of this name")
	command.MarkFlagsMutuallyExclusive("keep", "remove")
	return command
}

func (s axisSession) keepPosition(ctx context.Context, name, at string) error {
	if at != "" {
		counts, err := s.view.ParseDistance(at)
		if err != nil {
			return err
		}
		return s.positions().Keep(name, counts)
	}
	status, err := s.noteUnreferenced(ctx, s.axis)
	if err != nil {
		return err
	}
	return s.positions().Keep(name, status[0].Position)
}

func (s axisSession) listPositions() error {
	positions, err := s.positions().List()
	if err != nil {
		return err
	}
	results, rows := []positionResult{}, [][]string{}
	unit, perUnit := s.view.Unit()
	for _, p := range positions {
		results, rows = append(results, positionResult{p.Name, p.Counts, float64(p.Counts) / perUnit, unit}), append(rows, []string{p.Name, s.view.PositionText(p.Counts)})
	}
	if len(positions) == 0 {
		s.say("note: this stage has no named position; --keep NAME names where it stands.")
	}
	return s.report(map[string]any{"axis": s.axis, "positions": results}, columns("", rows))
}

func (a *app) runCommand() *cobra.Command {
	var logPath string
	var dryRun bool
	var steps []routine.Step
	command := &cobra.Command{
		Use: "run FILE", Short: "Run a list of moves, waits and repeats, with a log", Args: cobra.ExactArgs(1),
		Long: `The file has one step a line. A move without an axis goes to --axis.

  move to 10mm       or to a named position
  move 2 by -1.5mm
  wait 500ms
  repeat 20          the steps since the last repeat, 20 times in all

The log is CSV, on standard output or in --log. It is written after a failure or Ctrl-C too.`,
		PreRunE: func(_ *cobra.Command, args []string) (err error) {
			if folder, err := os.Stat(filepath.Dir(logPath)); err != nil || !folder.IsDir() {
				return fault.Inputf("the folder of %s does not exist, so the log would be lost", logPath)
			}
			steps, err = routine.ReadFile(args[0])
			return err
		},
		RunE: func(command *cobra.Command, args []string) error {
			return a.connected(writing(dryRun), func(ctx context.Context, s session, _ []string) error {
				axis, err := s.oneAxis()
				if err != nil {
					axis = device.Unnumbered
				}
				run, err := routine.Prepare(ctx, s.Bench, steps, axis)
				switch {
				case err != nil:
					return fmt.Errorf("%s: %w", args[0], err)
				case dryRun:
					return s.report(map[string]any{"steps": run.Length(), "done": 0, "dry_run": true}, fmt.Sprintf("Dry run: %s would be run.", count(run.Length(), "step")))
				}
				return s.runList(ctx, run, logPath)
			})(command, args)
		},
	}
	command.Flags().StringVar(&logPath, "log", "", "write the log to this CSV file")
	command.Flags().BoolVar(&dryRun, "dry-run", false, "check the list, and move nothing")
	return command
}

func (s session) runList(ctx context.Context, run *routine.Run, logPath string) error {
	if _, err := s.noteUnreferenced(ctx, run.Axes()...); err != nil {
		return err
	}
	var records []routine.Record
	err := run.Do(ctx, nil, func(r routine.Record) {
		records = append(records, r)
		s.overwrite(fmt.Sprintf("%d of %d: %v", len(records), run.Length(), r.Step))
	})
	if s.overwrite(""); len(records) == 0 {
		return err
	}
	log := string(routine.CSV(records))
	result, text := map[string]any{"steps": run.Length(), "done": len(records), "dry_run": false, "csv": log}, log
	if err != nil {
		result["done"], result["error"] = len(records)-1, err.Error()
	}
	if logPath != "" {
		notWritten := atomicfile.Write(logPath, []byte(log))
		if err = errors.Join(err, notWritten); notWritten == nil { // otherwise it is printed, and not lost
			delete(result, "csv")
			result["log"], text = logPath, fmt.Sprintf("%d of %s done. The log is in %s.", result["done"], count(run.Length(), "step"), logPath)
		}
	}
	return errors.Join(err, s.report(result, text))
}

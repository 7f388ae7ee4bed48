package main

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/spf13/cobra"

	"stagewright/device"
	"stagewright/internal/fault"
	"stagewright/internal/paths"
	"stagewright/paramset"
	"stagewright/plotting"
)

func (a *app) pathCommand() *cobra.Command {
	command := &cobra.Command{
		Use: "path", Short: "Check, upload, read, run and draw paths of points, lines and arcs", Args: cobra.NoArgs,
		Long: `Check, upload, read, run and draw paths on a PS 30 or PS 35.

A path is a CSV file in the stages' units. Its first row is the start. An arc's x and y are its
centre, and a positive angle is counter-clockwise. Only x and y are required. A circle:

  kind;x [mm];y [mm];angle;speed
  point;10;5;;1,5
  arc;7,5;5;360;

In the place of a path, each command also takes a table that "path read" or an upload has kept.`,
		RunE: func(command *cobra.Command, _ []string) error { return command.Help() },
	}
	command.AddCommand(a.pathPreviewCommand(), a.pathCheckCommand(), a.pathUploadCommand(), a.pathReadCommand(), a.pathRunCommand())
	return command
}

func (a *app) pathPreviewCommand() *cobra.Command {
	var flags pathFlags
	command := &cobra.Command{
		Use: "preview FILE PICTURE", Short: "Draw a path as PNG or SVG, without a controller", Args: cobra.ExactArgs(2),
		RunE: func(_ *cobra.Command, args []string) error {
			if err := plotting.CheckName(args[1]); err != nil {
				return fault.Input(err)
			}
			file, err := a.readPathFile(args[0], flags)
			if err != nil {
				return err
			}
			if file.Path == nil {
				return fault.Inputf("%s is a table in counts, which only a controller can place; use \"path check %[1]s --plot %s\"", args[0], args[1])
			}
			var charts []plotting.Chart
			for up := 1; up < len(file.Path.Columns); up++ {
				chart, err := file.Path.Chart(0, up)
				if err != nil {
					return err
				}
				charts = append(charts, chart)
			}
			if err := exportBeside(args[0], args[1], charts); err != nil {
				return err
			}
			return a.report(map[string]any{"file": args[1], "rows": len(file.Path.Rows)}, "Drew "+args[1]+".")
		},
	}
	flags.declareAxes(command)
	return command
}

func (a *app) pathCheckCommand() *cobra.Command {
	var flags pathFlags
	command := &cobra.Command{
		Use: "check FILE", Short: "Check a path against IVEL, IACC and the travel, and send nothing", Args: cobra.ExactArgs(1),
		RunE: a.onPath(looking, &flags, func(_ context.Context, s pathSession) error {
			if err := s.draw(nil); err != nil {
				return err
			}
			if err := s.plan.Err(); err != nil {
				return err
			}
			return a.report(s.result(), s.summary()+"Nothing was sent.")
		}),
	}
	flags.declare(command)
	return command
}

func (a *app) pathUploadCommand() *cobra.Command {
	var flags pathFlags
	command := &cobra.Command{
		Use: "upload FILE", Short: "Check a path, and replace the controller's table with it", Args: cobra.ExactArgs(1),
		Long: "Check a path, and replace the controller's table with it. The table that it replaces is kept\nas a file in the unit's data folder. Nothing moves.",
		RunE: a.connected(changing, func(ctx context.Context, base session, args []string) error {
			s, file, err := base.openPath(ctx, flags, args)
			if err != nil {
				return err
			}
			// A kept table goes back as it was. Where it would take the axes is checked when it is run.
			table, result, summary := file.Table, pathResult{Segments: len(file.Table), Warnings: []string{}}, ""
			if file.Path != nil {
				if err := s.makePlan(ctx, file); err != nil {
					return err
				}
				if err := errors.Join(s.draw(nil), s.plan.Err()); err != nil {
					return err
				}
				table, result, summary = s.plan.Table, s.result(), s.summary()
			}
			if err := s.uploadTable(ctx, table, &result); err != nil {
				return err
			}
			if !result.Uploaded {
				return a.report(result, summary+"The controller holds this path already.")
			}
			return a.report(result, summary+"Uploaded, and read back.")
		}),
	}
	flags.declare(command)
	return command
}

func (a *app) pathReadCommand() *cobra.Command {
	return &cobra.Command{
		Use: "read [FILE]", Short: "Show the controller's table, or save it as CSV", Args: cobra.MaximumNArgs(1),
		RunE: a.connected(looking, func(ctx context.Context, s session, args []string) error {
			if len(args) > 0 {
				if err := paths.CheckName(args[0]); err != nil {
					return err
				}
			}
			table, err := s.readPathTable(ctx)
			if err != nil {
				return err
			}
			segments, text := describeTable(table, s.Controller)
			switch {
			case len(table) == 0 && len(args) > 0:
				return fmt.Errorf("the path table is empty, so %s was not written", args[0])
			case len(table) == 0:
				text = "The path table is empty."
			case len(args) > 0:
				if err := (&paths.File{Table: table}).WriteFile(args[0]); err != nil {
					return err
				}
				text = fmt.Sprintf("Wrote %s to %s.", count(len(segments), "segment"), args[0])
			}
			return a.report(map[string]any{"table": segments}, text)
		}),
	}
}

func (a *app) pathRunCommand() *cobra.Command {
	var flags pathFlags
	command := &cobra.Command{
		Use: "run [FILE]", Short: "Run a path and wait for the end", Args: cobra.MaximumNArgs(1),
		Long: `Check a path, upload it unless the controller holds it, go to its start on a straight line, and run it.
Without a file, run the controller's table from where the axes stand. Ctrl-C stops the axes.`,
		RunE: a.onPath(changing, &flags, func(ctx context.Context, s pathSession) error {
			if err := s.plan.Err(); err != nil {
				return err
			}
			views := map[device.Axis]paramset.View{}
			for _, axis := range s.plan.Axes {
				if views[axis] = s.rig.Axes[axis].View; s.rig.Axes[axis].Status.State != device.Ready { // before a long upload
					return &device.StateError{Axis: axis, Condition: s.rig.Axes[axis].Status.Condition}
				}
			}
			result := s.result()
			if s.name != "" {
				if err := s.uploadTable(ctx, s.plan.Table, &result); err != nil {
					return err
				}
			}
			var trail paths.Trail
			show := s.watchAll(views)
			err := s.Controller.(device.PathRunner).RunPath(ctx, s.plan.Table, s.plan.Start, func(now device.Progress) {
				trail.Add(time.Now(), now.Axis, now.Position)
				show(now)
			})
			if err := errors.Join(s.endedTogether(ctx, err), s.draw(&trail)); err != nil {
				return err
			}
			var text string
			if result.Axes, text, err = s.statusOf(ctx, views); err != nil {
				return err
			}
			return a.report(result, s.summary()+text)
		}),
	}
	flags.declare(command)
	return command
}

func (s session) readPathTable(ctx context.Context) ([]device.Segment, error) {
	runner, has := s.Controller.(device.PathRunner)
	if !has {
		return nil, fault.Inputf("the %s has no path table", s.Controller.Model().Name())
	}
	return runner.ReadPath(ctx, s.progress("Reading the table"))
}

// uploadTable sends a table unless the controller holds it. It asks only if that replaces another.
func (s session) uploadTable(ctx context.Context, table []device.Segment, result *pathResult) error {
	old, err := s.readPathTable(ctx)
	if err != nil || paths.SameTable(old, table) {
		return err
	}
	if len(old) > 0 {
		s.say("note: the upload overwrites the controller's path table, which holds %s. They are kept as a file first.", count(len(old), "segment"))
		if err := s.confirm(ctx, "Overwrite the path table?"); err != nil {
			return err
		}
	}
	uploaded, err := paths.Upload(ctx, s.Bench, old, table, s.progress("Uploading"))
	if err != nil {
		return err
	}
	if uploaded.Kept != "" {
		s.say("note: the table before is in %s; \"stagectl path upload\" with that file puts it back.", uploaded.Kept)
	}
	for _, warning := range uploaded.Warnings {
		s.say("warning: %s", warning)
	}
	result.Uploaded, result.Kept, result.Warnings = true, uploaded.Kept, append(result.Warnings, uploaded.Warnings...)
	return nil
}

package main

import (
	"context"
	"fmt"
	"maps"
	"os"
	"slices"
	"time"

	"github.com/spf13/cobra"

	"stagewright/device"
	"stagewright/internal/fault"
	"stagewright/internal/paths"
	"stagewright/internal/units"
	"stagewright/plotting"
)

// pathFlags is what the path commands have in common.
type pathFlags struct {
	axes                   []int
	speed, tolerance, plot string
	fromHere               bool
}

func (f *pathFlags) declareAxes(command *cobra.Command) {
	command.Flags().IntSliceVar(&f.axes, "axes", nil, "the axis of each column, such as 2,3 (default: x is 1, y is 2, z is 3)")
}

func (f *pathFlags) declare(command *cobra.Command) {
	f.declareAxes(command)
	flags := command.Flags()
	flags.StringVar(&f.speed, "speed", "", "the speed until a row gives one, such as 2mm/s (default: as fast as IVEL allows)")
	flags.StringVar(&f.tolerance, "tolerance", "", "how far a segment may stray, such as 1um (default: 1/4000 of the path's size)")
	flags.BoolVar(&f.fromHere, "from-here", false, "shift the path so that it starts where the axes stand")
	flags.StringVar(&f.plot, "plot", "", "draw the plan, and after a run the real position, into this .png or .svg file")
}

func (a *app) readPathFile(name string, flags pathFlags) (*paths.File, error) {
	if a.axisGiven {
		return nil, fault.Inputf("a path has several axes; choose them with --axes, not --axis")
	}
	file, err := paths.ReadFile(name)
	if err != nil {
		return nil, err
	}
	for _, note := range file.Notes {
		a.say("note: %s", note)
	}
	if file.Path == nil || flags.axes == nil {
		return file, nil
	}
	if len(flags.axes) != len(file.Path.Columns) {
		return nil, fault.Inputf("%s has columns for %d axes, and --axes names %d; name one for each", name, len(file.Path.Columns), len(flags.axes))
	}
	for i, axis := range flags.axes {
		file.Path.Columns[i].Axis = device.Axis(axis)
	}
	return file, nil
}

// pathSession is a session with a plan.
type pathSession struct {
	session
	name  string // of the file; "" for the controller's table
	flags pathFlags
	rig   paths.Rig
	plan  *paths.Plan
}

// onPath returns a RunE that calls body with a plan.
func (a *app) onPath(how access, flags *pathFlags, body func(context.Context, pathSession) error) func(*cobra.Command, []string) error {
	return a.connected(how, func(ctx context.Context, base session, args []string) error {
		s, file, err := base.openPath(ctx, *flags, args)
		if err == nil {
			err = s.makePlan(ctx, file)
		}
		if err != nil {
			return err
		}
		return body(ctx, s)
	})
}

// openPath reads the file in the arguments, or else the controller's table.
func (s session) openPath(ctx context.Context, flags pathFlags, args []string) (opened pathSession, file *paths.File, err error) {
	opened, file = pathSession{session: s, flags: flags}, &paths.File{}
	if flags.plot != "" {
		if err := plotting.CheckName(flags.plot); err != nil {
			return opened, nil, fault.Input(err)
		}
	}
	if len(args) > 0 {
		opened.name = args[0]
		file, err = s.readPathFile(opened.name, flags)
	} else {
		file.Table, err = s.readPathTable(ctx)
	}
	if err == nil && file.Path == nil && (flags.axes != nil || flags.speed != "" || flags.tolerance != "") {
		err = fault.Inputf("a table's axes, speeds and segments are fixed; leave --axes, --speed and --tolerance out")
	}
	return opened, file, err
}

// makePlan reads the axes' limits, plans, and prints the warnings.
func (s *pathSession) makePlan(ctx context.Context, file *paths.File) (err error) {
	if s.rig, err = paths.ReadRig(ctx, s.Bench); err != nil {
		return err
	}
	if s.plan, err = s.planOf(file); err != nil {
		return err
	}
	for _, warning := range s.result().Warnings {
		s.say("warning: %s", warning)
	}
	return nil
}

func (s pathSession) planOf(file *paths.File) (*paths.Plan, error) {
	if file.Path == nil {
		return paths.PlanTable(file.Table, s.rig)
	}
	options := paths.Options{FromHere: s.flags.fromHere}
	if first, has := s.rig.Axes[file.Path.Columns[0].Axis]; has { // otherwise the plan says so
		_, perUnit := first.View.Unit()
		if file.Path.Columns[0].Unit == string(units.Counts) {
			perUnit = 1
		}
		if s.flags.speed != "" {
			speed, err := first.View.ParseSpeed(s.flags.speed)
			if options.Speed = float64(speed) / perUnit; err != nil || speed <= 0 {
				return nil, notAboveZero("--speed", err)
			}
		}
		if s.flags.tolerance != "" {
			tolerance, err := first.View.ParseDistance(s.flags.tolerance)
			if options.Tolerance = float64(tolerance) / perUnit; err != nil || tolerance <= 0 {
				return nil, notAboveZero("--tolerance", err)
			}
		}
	}
	plan, err := file.Path.Plan(s.rig, options)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", s.name, err)
	}
	return plan, nil
}

func notAboveZero(flag string, unreadable error) error {
	if unreadable != nil {
		return fmt.Errorf("%s: %w", flag, unreadable)
	}
	return fault.Inputf("%s comes to less than a count; give more", flag)
}

// draw writes the picture that --plot asks for. trail may be nil.
func (s pathSession) draw(trail *paths.Trail) error {
	if s.flags.plot == "" {
		return nil
	}
	across, ups := s.plan.Axes[0], s.plan.Axes[1:]
	if len(ups) == 0 { // a table for one axis is drawn against any other
		others := slices.DeleteFunc(slices.Sorted(maps.Keys(s.rig.Axes)), func(axis device.Axis) bool { return axis == across })
		ups = append(others, across)[:1]
	}
	var charts []plotting.Chart
	for _, up := range ups {
		chart := s.plan.Chart(across, up)
		if trail != nil {
			chart.Series = append(chart.Series, trail.Series(s.rig, across, up))
		}
		charts = append(charts, chart)
	}
	return exportBeside(s.name, s.flags.plot, charts)
}

// exportBeside keeps a plot's numbers, which are CSV too, from replacing the path that they came from.
func exportBeside(source, name string, charts []plotting.Chart) error {
	if from, err := os.Stat(source); err == nil {
		if to, err := os.Stat(name); err == nil && os.SameFile(from, to) {
			return fault.Inputf("%s is the path itself; give the picture a name of its own, ending in .png or .svg", name)
		}
	}
	return plotting.Export(name, charts...)
}

type pathResult struct {
	Segments  int                           `json:"segments"`
	Seconds   float64                       `json:"seconds,omitempty"`
	Tolerance float64                       `json:"tolerance,omitempty"`
	Unit      string                        `json:"unit,omitempty"`
	Start     map[device.Axis]device.Counts `json:"start_counts,omitempty"`
	End       map[device.Axis]device.Counts `json:"end_counts,omitempty"`
	Warnings  []string                      `json:"warnings"`
	Uploaded  bool                          `json:"uploaded"`
	Kept      string                        `json:"kept,omitempty"`
	Axes      []statusResult                `json:"axes,omitempty"`
}

func (s pathSession) result() pathResult {
	p := s.plan
	r := pathResult{
		Segments: len(p.Table), Seconds: p.Duration().Seconds(), Tolerance: units.Tidy(p.Tolerance), Unit: p.Unit,
		Start: p.Start, End: map[device.Axis]device.Counts{}, Warnings: []string{},
	}
	for _, axis := range p.Axes {
		r.End[axis] = p.End(axis)
	}
	for _, finding := range p.Findings {
		if finding.Severity != device.Refusal {
			r.Warnings = append(r.Warnings, finding.Text)
		}
	}
	return r
}

func (s pathSession) summary() string {
	p := s.plan
	text := fmt.Sprintf("%s, %s s", count(len(p.Table), "segment"), units.Decimals(p.Duration().Seconds(), 1))
	if p.Tolerance > 0 {
		text += ", within " + units.Fine(units.Significant(p.Tolerance, 2), p.Unit) + " of the path"
	}
	var rows [][]string
	for _, axis := range p.Axes {
		view := s.rig.Axes[axis].View
		rows = append(rows, []string{axisTitle(axis), "from " + view.PositionText(p.Start[axis]), "to " + view.PositionText(p.End(axis))})
	}
	return text + ".\n" + columns("  ", rows)
}

type segmentResult struct {
	Index    int                           `json:"index"`
	Travel   map[device.Axis]device.Counts `json:"travel_counts"`
	Ticks    int                           `json:"ticks"`
	Constant string                        `json:"constant"`
	Flagged  []device.Axis                 `json:"flagged_axes,omitempty"`
}

// describeTable returns a table's lines in use, for JSON and as text.
func describeTable(table []device.Segment, controller device.Controller) ([]segmentResult, string) {
	axes, tick := controller.Identity().Axes, controller.Model().(device.PathModel).PathRules().Tick
	headings := []string{"Segment"}
	for _, axis := range axes {
		headings = append(headings, axisTitle(axis))
	}
	results, rows := []segmentResult{}, [][]string{append(headings, "ms", "Constant")}
	for i, s := range table {
		if len(s.Travel) == 0 {
			continue
		}
		r := segmentResult{i, s.Travel, s.Ticks, map[bool]string{false: "speed", true: "acceleration"}[s.Ramped], s.Flagged}
		row := []string{fmt.Sprint(i)}
		for _, axis := range axes {
			cell := "-"
			if travel, takesPart := s.Travel[axis]; takesPart {
				cell = fmt.Sprint(travel)
			}
			if slices.Contains(s.Flagged, axis) {
				cell += " (over a limit)"
			}
			row = append(row, cell)
		}
		milliseconds := float64(time.Duration(s.Ticks)*tick) / float64(time.Millisecond)
		results, rows = append(results, r), append(rows, append(row, units.Decimals(milliseconds, 3), r.Constant))
	}
	return results, columns("", rows)
}

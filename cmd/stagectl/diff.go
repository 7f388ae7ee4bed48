package main

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"stagewright/device"
	"stagewright/internal/fault"
	"stagewright/paramset"
)

// errDiffers gives diff its exit code. The differences have been reported.
var errDiffers = errors.New("they differ")

type differenceResult struct {
	Name  string         `json:"name"`
	Left  *readingResult `json:"left"`
	Right *readingResult `json:"right"`
}

type comparisonResult struct {
	Axis        *device.Axis               `json:"axis"`
	RightAxis   *device.Axis               `json:"right_axis"`
	LeftStage   *stageResult               `json:"left_stage"`
	RightStage  *stageResult               `json:"right_stage"`
	Differences []differenceResult         `json:"differences"`
	Sequences   []sequenceDifferenceResult `json:"sequences,omitempty"`
}

type sequenceDifferenceResult struct {
	Number int    `json:"number"`
	Left   string `json:"left"`
	Right  string `json:"right"`
}

// side is one of the two things that are compared.
type side struct {
	name string
	set  *paramset.Set
}

func (a *app) diffCommand() *cobra.Command {
	var from string
	var other int
	command := &cobra.Command{
		Use: "diff FILE [FILE]", Short: "Compare a file with the controller or another file, or two axes", Args: cobra.MaximumNArgs(2),
		Long:    "Show what differs, side by side in physical units. It exits with 1 if anything does.\nA file from another model is translated first.",
		Example: "  stagectl --port sim:ps35 diff backup.toml\n  stagectl diff old.toml new.toml\n  stagectl --port sim:ps35 diff --axis 1 --with-axis 2",
	}
	command.RunE = func(_ *cobra.Command, args []string) error {
		withAxis := command.Flags().Changed("with-axis")
		if withAxis != (len(args) == 0) {
			return fault.Inputf("give one or two files, or --axis and --with-axis")
		}
		files, err := readSides(args, from)
		switch {
		case err != nil:
			return err
		case len(files) == 2:
			pairs, err := a.pairFiles(files[0].set, files[1].set)
			if err != nil {
				return err
			}
			return a.compare(files[0], files[1], pairs, false)
		case withAxis:
			return a.connected(looking, func(ctx context.Context, s session, _ []string) error { return s.diffAxes(ctx, device.Axis(other)) })(command, args)
		}
		return a.connected(looking, func(ctx context.Context, s session, _ []string) error { return s.diffFile(ctx, files[0]) })(command, args)
	}
	addFromFlag(command, &from)
	command.Flags().IntVar(&other, "with-axis", 0, "compare --axis with this axis of the same controller")
	return command
}

// readSides gives --from to the files that need it.
func readSides(paths []string, from string) (sides []side, err error) {
	for _, path := range paths {
		set, err := readSet(path, "")
		if errors.Is(err, paramset.ErrSourceUnknown) || err == nil && len(paths) == 1 && from != "" {
			set, err = readSet(path, from)
		}
		if err != nil {
			return nil, err
		}
		sides = append(sides, side{path, set})
	}
	return sides, nil
}

// pairFiles pairs the sections by number, or the only axes of both whatever their numbers.
func (a *app) pairFiles(left, right *paramset.Set) (pairs [][2]device.Axis, err error) {
	axes := left.Axes()
	for _, axis := range right.Axes() {
		if !slices.Contains(axes, axis) {
			axes = append(axes, axis)
		}
	}
	switch {
	case a.axisGiven:
		axes = []device.Axis{device.Axis(a.axis)}
	case len(left.Sections) == 1 && len(right.Sections) == 1:
		return [][2]device.Axis{{left.Axes()[0], right.Axes()[0]}}, nil
	case slices.Contains(axes, paramset.Unnumbered):
		return nil, fault.Inputf("one file holds one axis without a number, and the other several; choose the other's axis with --axis")
	}
	for _, axis := range axes {
		pair := [2]device.Axis{axis, axis}
		if a.axisGiven {
			var errLeft, errRight error
			pair[0], errLeft = left.SectionFor(axis)
			if pair[1], errRight = right.SectionFor(axis); errLeft != nil || errRight != nil {
				return nil, errors.Join(errLeft, errRight)
			}
		}
		pairs = append(pairs, pair)
	}
	return pairs, nil
}

func (s session) diffFile(ctx context.Context, file side) error {
	var axes []device.Axis
	var pairs [][2]device.Axis
	if _, unnumbered := file.set.Sections[paramset.Unnumbered]; s.axisGiven || unnumbered {
		axis, err := s.oneAxis()
		if err != nil {
			return err
		}
		source, err := file.set.SectionFor(axis)
		if err != nil {
			return err
		}
		axes, pairs = []device.Axis{axis}, [][2]device.Axis{{axis, source}}
	} else {
		for _, axis := range file.set.Axes() {
			axes, pairs = append(axes, axis), append(pairs, [2]device.Axis{axis, axis})
		}
	}
	live, err := s.read(ctx, axes)
	if err != nil {
		return err
	}
	return s.compare(side{"controller", live}, file, pairs, true)
}

// readTwo reads --axis and another axis.
func (s session) readTwo(ctx context.Context, other device.Axis) (*paramset.Set, device.Axis, error) {
	axis, err := s.oneAxis()
	if err != nil {
		return nil, 0, err
	}
	if other == axis || other < 0 {
		return nil, 0, fault.Inputf("name two different axes")
	}
	live, err := s.read(ctx, []device.Axis{axis, other})
	return live, axis, err
}

func (s session) diffAxes(ctx context.Context, other device.Axis) error {
	live, axis, err := s.readTwo(ctx, other)
	if err != nil {
		return err
	}
	return s.compare(side{axis.String(), live}, side{other.String(), live}, [][2]device.Axis{{axis, other}}, false)
}

func (a *app) compare(left, right side, pairs [][2]device.Axis, partial bool) error {
	results, text, differs := []comparisonResult{}, "", false
	for _, pair := range pairs {
		c, err := paramset.Compare(left.set, pair[0], right.set, pair[1], partial)
		if err != nil {
			return err
		}
		for _, note := range c.Notes {
			a.say("note: %v: %s", pair[0], note)
		}
		result, rows := comparisonRows(c)
		result.Axis, result.RightAxis = axisNumber(pair[0]), axisNumber(pair[1])
		if results = append(results, result); c.Differs() {
			differs = true
			text += columns("", append([][]string{{axisTitle(pair[0]), "", left.name, right.name}}, rows...)) + sequenceChangesText(c.Sequences, left.name, right.name)
		}
	}
	if !differs {
		text = "No differences."
	}
	if err := a.report(map[string]any{"differs": differs, "left": left.name, "right": right.name, "parts": results}, text); err != nil || !differs {
		return err
	}
	return errDiffers
}

func comparisonRows(c *paramset.Comparison) (result comparisonResult, rows [][]string) {
	result = comparisonResult{LeftStage: newStageResult(c.Left.Stage), RightStage: newStageResult(c.Right.Stage), Differences: []differenceResult{}}
	if c.OtherStage && c.Left.Stage != nil {
		for _, figure := range c.StageRows() {
			rows = append(rows, []string{"  stage", figure[0], figure[1], figure[2]})
		}
	}
	for _, row := range c.Rows {
		result.Differences = append(result.Differences, differenceResult{row.Parameter.Name, optionalReading(row.Left), optionalReading(row.Right)})
		rows = append(rows, []string{"  " + row.Parameter.Name, row.Parameter.Label, readingCell(row.Left), readingCell(row.Right)})
	}
	for _, s := range c.Sequences {
		result.Sequences = append(result.Sequences, sequenceDifferenceResult{s.Number, s.Old, s.New})
	}
	return result, rows
}

func optionalReading(r *paramset.Reading) *readingResult {
	if r == nil {
		return nil
	}
	return new(newReadingResult(*r))
}

// readingCell gives the physical value, and the raw one if that says more.
func readingCell(r *paramset.Reading) string {
	switch {
	case r == nil:
		return "-"
	case r.Text == r.RawText:
		return r.Text
	}
	return fmt.Sprintf("%s (%s)", r.Text, r.RawText)
}

func (a *app) copyCommand() *cobra.Command {
	var (
		source       int
		dryRun, save bool
	)
	command := &cobra.Command{
		Use: "copy --from-axis N [NAME…]", Short: "Copy one axis to --axis: all of it with its stage, or the named values",
		Example: "  stagectl --port sim:ps35 copy --from-axis 1 --axis 2",
		RunE: func(command *cobra.Command, args []string) error {
			return a.connected(writing(dryRun), func(ctx context.Context, s session, names []string) error {
				plan, err := s.planCopy(ctx, device.Axis(source), names)
				if err != nil {
					return err
				}
				return s.carryOut(ctx, plan, save, dryRun)
			})(command, args)
		},
	}
	command.Flags().IntVar(&source, "from-axis", 0, "the axis to copy")
	cobra.CheckErr(command.MarkFlagRequired("from-axis"))
	addDryRunFlag(command, &dryRun)
	addSaveFlag(command, &save)
	return command
}

func (s session) planCopy(ctx context.Context, source device.Axis, names []string) (*paramset.Plan, error) {
	live, axis, err := s.readTwo(ctx, source)
	if err != nil {
		return nil, err
	}
	section := live.Sections[source]
	for i, name := range names {
		if _, held := section.Values[strings.ToUpper(name)]; !held {
			return nil, fault.Inputf("%q is no setting of an axis; \"stagectl get --axis %d\" lists them", name, axis)
		}
		names[i] = strings.ToUpper(name)
	}
	if len(names) > 0 {
		c, err := paramset.Compare(live, axis, live, source, false)
		if err == nil {
			section, err = c.Take(names, false)
		}
		if err != nil {
			return nil, err
		}
	}
	return live.PlanCopy(axis, section), nil
}

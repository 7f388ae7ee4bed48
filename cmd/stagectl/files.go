package main

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"stagewright/device"
	"stagewright/device/connect"
	"stagewright/internal/fault"
	"stagewright/paramset"
)

func (a *app) exportCommand() *cobra.Command {
	return &cobra.Command{
		Use: "export FILE", Short: "Write the controller's or one axis's settings to a file", Args: cobra.ExactArgs(1),
		Long:    "Write a parameter set (.toml), or one axis as an OWISoft text export (.owd).\nIt changes nothing on the controller.",
		PreRunE: func(_ *cobra.Command, args []string) error { return paramset.CheckName(args[0]) },
		RunE: a.connected(looking, func(ctx context.Context, s session, args []string) error {
			set, err := s.read(ctx, s.axesOr(s.Everything()))
			if err != nil {
				return err
			}
			if err := a.writeSet(set, args[0]); err != nil {
				return err
			}
			if missing := set.Missing(); len(missing) > 0 {
				a.say("note: this firmware doesn't have %s.", strings.Join(missing, ", "))
			}
			return a.report(map[string]any{"file": args[0], "axes": s.axesOr(s.Controller.Identity().Axes), "controller": !a.axisGiven},
				fmt.Sprintf("Exported %s to %s.", s.scopeText(), args[0]))
		}),
	}
}

func addFromFlag(command *cobra.Command, from *string) {
	command.Flags().StringVar(from, "from", "", "the controller that an OWISoft file is from: ps90, ps35, ps30 or ps10")
}

func readSet(path, from string) (set *paramset.Set, err error) {
	var source device.Model
	if from != "" {
		if source, err = connect.Find(connect.Sources(), from); err != nil {
			return nil, err
		}
	}
	return paramset.ReadFile(path, source)
}

func (a *app) importCommand() *cobra.Command {
	var (
		from               string
		dryRun, save, line bool
		source             int
		set                *paramset.Set
	)
	command := &cobra.Command{
		Use: "import FILE", Short: "Write what differs between a file and the controller", Args: cobra.ExactArgs(1),
		Long:    "Import a parameter set or an OWISoft export or set-up. A file with one axis goes to any --axis.\nThe file's mechanics become the axis's stage.",
		Example: "  stagectl --port sim:ps35 --axis 1 import stage.owd --from ps90 --dry-run",
		PreRunE: func(command *cobra.Command, args []string) (err error) {
			if set, err = readSet(args[0], from); err != nil || !command.Flags().Changed("from-axis") {
				return err
			}
			if _, held := set.Sections[device.Axis(source)]; !held || source < 0 || !a.axisGiven {
				return fault.Inputf("--from-axis needs an axis that the file holds, and --axis for where it goes")
			}
			set = set.Only(device.Axis(source))
			return nil
		},
		RunE: func(command *cobra.Command, args []string) error {
			return a.connected(writing(dryRun), func(ctx context.Context, s session, _ []string) error {
				plan, err := s.planImport(ctx, set)
				if err != nil {
					return err
				}
				if line {
					plan = plan.WithLine()
				}
				return s.carryOut(ctx, plan, save, dryRun)
			})(command, args)
		},
	}
	addFromFlag(command, &from)
	addDryRunFlag(command, &dryRun)
	addSaveFlag(command, &save)
	addLineFlag(command, &line)
	command.Flags().IntVar(&source, "from-axis", 0, "of a file with several axes, the one that goes to --axis")
	return command
}

func (s session) planImport(ctx context.Context, set *paramset.Set) (*paramset.Plan, error) {
	if _, unnumbered := set.Sections[paramset.Unnumbered]; !s.axisGiven && !unnumbered {
		return s.PlanImport(ctx, set, s.progress("Reading"))
	}
	axis, err := s.oneAxis()
	if err != nil {
		return nil, err
	}
	return s.PlanImportInto(ctx, set, axis, s.progress("Reading"))
}

func (a *app) showCommand() *cobra.Command {
	var from string
	command := &cobra.Command{
		Use: "show FILE", Short: "Show what a file holds", Args: cobra.ExactArgs(1),
		RunE: func(_ *cobra.Command, args []string) error {
			set, err := a.readNarrowed(args[0], from)
			if err != nil {
				return err
			}
			if err := set.Validate(); err != nil {
				return err
			}
			return a.report(setResult(set), setText(set))
		},
	}
	addFromFlag(command, &from)
	return command
}

func setResult(set *paramset.Set) map[string]any {
	axes := []map[string]any{}
	for _, axis := range set.Axes() {
		if view := set.View(axis); axis != device.Global {
			axes = append(axes, map[string]any{
				"axis": axisNumber(axis), "stage": newStageResult(view.Stage), "parameters": readingResults(view.Readings()),
			})
			if view.Sequences != nil {
				axes[len(axes)-1]["sequences"] = view.Sequences
			}
		}
	}
	return map[string]any{
		"model": set.Model.ID(), "firmware": set.Firmware, "serial": set.Serial, "axes": axes,
		"controller": readingResults(set.View(device.Global).Readings()), "other_keys": append([]string{}, set.Foreign...),
		"notes": append([]string{}, set.Notes...),
	}
}

func setText(set *paramset.Set) string {
	var text strings.Builder
	text.WriteString(set.Model.Name())
	if set.Firmware != "" {
		text.WriteString(", firmware " + set.Firmware)
	}
	if set.Serial != "" {
		text.WriteString(", serial number " + set.Serial)
	}
	for _, axis := range set.Axes() {
		view := set.View(axis)
		text.WriteString("\n" + axisTitle(axis))
		if axis != device.Global {
			text.WriteString(": " + view.Summary())
		}
		if view.Stage != nil {
			fmt.Fprintf(&text, "\n  Stage: %v", view.Stage)
		}
		text.WriteString("\n" + readingsText("  ", view.Readings()))
		for _, number := range slices.Sorted(maps.Keys(view.Sequences)) {
			fmt.Fprintf(&text, "  Sequence %d: %s\n", number, sequenceCell(view.Sequences[number]))
		}
	}
	if len(set.Foreign) > 0 {
		text.WriteString("\nKeys that Stagewright doesn't use: " + strings.Join(set.Foreign, ", "))
	}
	for _, note := range set.Notes {
		text.WriteString("\n" + note)
	}
	return text.String()
}

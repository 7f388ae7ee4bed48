package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"stagewright/catalog"
	"stagewright/device"
	"stagewright/internal/fault"
	"stagewright/internal/textfile"
	"stagewright/wizard"
)

func figuresText() string {
	var rows [][]string
	for _, figure := range catalog.AllFigures() {
		var words []string
		for _, choice := range figure.Choices {
			words = append(words, choice.Word)
		}
		rows = append(rows, []string{figure.Key, cmp.Or(strings.Join(words, ", "), figure.Help)})
	}
	return "The figures:\n" + columns("  ", rows)
}

// withFigures lays KEY=VALUE pairs over an entry. The kind goes first, since it decides the units.
func withFigures(entry catalog.Entry, pairs []string) (_ catalog.Entry, err error) {
	for _, kindsTurn := range []bool{true, false} {
		for _, pair := range pairs {
			key, text, isPair := strings.Cut(pair, "=")
			if !isPair {
				return entry, fault.Inputf("%q is not of the form KEY=VALUE, such as pitch=1mm", pair)
			}
			if strings.EqualFold(strings.TrimSpace(key), "kind") != kindsTurn {
				continue
			}
			if entry, err = entry.With(key, text, catalog.User); err != nil {
				return entry, err
			}
		}
	}
	return entry, nil
}

func (a *app) entryCommand() *cobra.Command {
	command := &cobra.Command{
		Use: "entry", Short: "Keep your own catalog entries", Args: cobra.NoArgs,
		RunE: func(*cobra.Command, []string) error {
			return fault.Inputf("entry needs one of add, import, export and remove")
		},
	}
	command.AddCommand(a.entryAddCommand(), a.entryImportCommand(), a.entryExportCommand(), a.entryRemoveCommand())
	return command
}

func addReplaceFlag(command *cobra.Command, replace *bool) {
	command.Flags().BoolVar(replace, "replace", false, "replace your entry of the same name")
}

func (a *app) storeEntry(entry catalog.Entry, replace bool) error {
	known, err := a.loadCatalog()
	if err != nil {
		return err
	}
	entry.Path = ""
	if entry, err = known.Store(entry, replace); errors.Is(err, catalog.ErrExists) {
		return fmt.Errorf("%w, or add --replace", err)
	} else if err != nil {
		return err
	}
	return a.report(newEntryResult(entry), entryText(entry))
}

func (a *app) entryAddCommand() *cobra.Command {
	var (
		original, part    string
		fromAxis, replace bool
	)
	command := &cobra.Command{
		Use: "add NAME [KEY=VALUE…]", Short: "Make an entry: typed in, copied, or from a configured axis", Args: cobra.MinimumNArgs(1),
		Long:    "Make an entry of your own. A figure that you leave out stays missing.\n\n" + figuresText(),
		Example: "  stagectl entry add 'Slide B' --copy LTM80P-300-HSM travel=70mm\n  stagectl entry add 'Slide C' --from-axis --port sim:ps35 --axis 1",
		RunE: func(command *cobra.Command, args []string) (err error) {
			var entry catalog.Entry
			switch {
			case original != "":
				entry, err = a.findEntry(original)
			case fromAxis:
				err = a.connected(looking, func(ctx context.Context, s session, _ []string) (err error) {
					entry, err = s.entryOfAxis(ctx)
					return err
				})(command, args)
			default:
				entry.Source = "Typed in"
			}
			if err != nil {
				return err
			}
			if name := strings.TrimSpace(args[0]); name != entry.Name || part != "" {
				entry.Name, entry.PartNumber = name, textfile.OneLine(part)
			}
			if entry, err = withFigures(entry, args[1:]); err != nil {
				return err
			}
			return a.storeEntry(entry, replace)
		},
	}
	command.Flags().StringVar(&original, "copy", "", "start from this entry")
	command.Flags().BoolVar(&fromAxis, "from-axis", false, "start from the axis that --port and --axis name")
	command.Flags().StringVar(&part, "part-number", "", "the part number")
	command.MarkFlagsMutuallyExclusive("copy", "from-axis")
	addReplaceFlag(command, &replace)
	return command
}

func (s session) entryOfAxis(ctx context.Context) (catalog.Entry, error) {
	axis, err := s.oneAxis()
	if err != nil {
		return catalog.Entry{}, err
	}
	set, err := s.Snapshot(ctx, []device.Axis{axis}, s.progress("Reading"))
	if err != nil {
		return catalog.Entry{}, err
	}
	return wizard.EntryOf(set, axis)
}

func (a *app) entryImportCommand() *cobra.Command {
	var (
		from, name string
		replace    bool
	)
	command := &cobra.Command{
		Use: "import FILE", Short: "Make an entry of a file: an entry, a parameter set, or OWISoft's", Args: cobra.ExactArgs(1),
		RunE: func(_ *cobra.Command, args []string) error {
			entry, err := catalog.ReadFile(args[0])
			if errors.Is(err, catalog.ErrNoEntry) {
				entry, err = a.entryOfFile(args[0], from)
			}
			if err != nil {
				return err
			}
			entry.Name = cmp.Or(strings.TrimSpace(name), entry.Name)
			return a.storeEntry(entry, replace)
		},
	}
	command.Flags().StringVar(&name, "name", "", "the entry's name (default: the file's stage)")
	addFromFlag(command, &from)
	addReplaceFlag(command, &replace)
	return command
}

func (a *app) entryOfFile(path, from string) (catalog.Entry, error) {
	set, err := readSet(path, from)
	if err != nil {
		return catalog.Entry{}, err
	}
	axes := set.Stages()
	switch {
	case len(axes) == 1:
		return wizard.EntryOf(set, axes[0])
	case len(axes) == 0:
		return catalog.Entry{}, fault.Inputf("%s holds no stage's mechanics, so there is nothing to make an entry of", path)
	case !a.axisGiven || !slices.Contains(axes, device.Axis(a.axis)):
		return catalog.Entry{}, fault.Inputf("%s has stages on the axes %d; choose one with --axis", path, axes)
	}
	return wizard.EntryOf(set, device.Axis(a.axis))
}

func (a *app) entryExportCommand() *cobra.Command {
	return &cobra.Command{
		Use: "export NAME FILE", Short: "Write an entry to a file, to pass it on", Args: cobra.ExactArgs(2),
		RunE: func(_ *cobra.Command, args []string) error {
			entry, err := a.findEntry(args[0])
			if err == nil {
				err = entry.WriteFile(args[1])
			}
			if err != nil {
				return err
			}
			return a.report(map[string]any{"name": entry.Name, "file": args[1]}, fmt.Sprintf("Exported %s to %s.", entry.Name, args[1]))
		},
	}
}

func (a *app) entryRemoveCommand() *cobra.Command {
	return &cobra.Command{
		Use: "remove NAME", Short: "Take an entry of yours out of the catalog", Args: cobra.ExactArgs(1),
		RunE: func(_ *cobra.Command, args []string) error {
			known, err := a.loadCatalog()
			if err != nil {
				return err
			}
			entry, err := known.Find(args[0])
			if err != nil {
				return err
			}
			kept, err := known.Remove(entry)
			if err != nil {
				return err
			}
			return a.report(map[string]any{"name": entry.Name, "file": kept}, fmt.Sprintf("Removed %s. Its file is kept as %s", entry.Name, kept))
		},
	}
}

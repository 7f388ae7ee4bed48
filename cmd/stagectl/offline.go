package main

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"stagewright/device"
	"stagewright/device/connect"
	"stagewright/internal/fault"
	"stagewright/paramset"
)

// readNarrowed reads a file, and keeps only the section that --axis names.
func (a *app) readNarrowed(path, from string) (*paramset.Set, error) {
	set, err := readSet(path, from)
	if err != nil || !a.axisGiven {
		return set, err
	}
	axis, err := set.SectionFor(device.Axis(a.axis))
	if err != nil {
		return nil, err
	}
	return set.Only(axis), nil
}

// writeSet writes a file, and says what it cannot hold.
func (a *app) writeSet(set *paramset.Set, path string) error {
	if err := set.WriteFile(path); err != nil {
		return err
	}
	if names := set.LeftOut(path); len(names) > 0 {
		a.say("note: this format has no place for %s.", strings.Join(names, ", "))
	}
	return nil
}

func (a *app) convertCommand() *cobra.Command {
	var from, to string
	command := &cobra.Command{
		Use: "convert IN OUT --to MODEL", Short: "Translate a file for another model", Args: cobra.ExactArgs(2),
		Long:    "Translate through amperes, speeds and ramps, and list what was kept, converted, limited and dropped.\nOUT ends in .toml or .owd. With --axis, only that axis is taken.",
		Example: "  stagectl convert stage.owd stage.toml --from ps90 --to ps35",
		RunE: func(_ *cobra.Command, args []string) error {
			set, err := a.readNarrowed(args[0], from)
			if err != nil {
				return err
			}
			model := set.Model
			if !strings.EqualFold(to, model.ID()) {
				if model, err = connect.Find(connect.Models(), to); err != nil {
					return err
				}
			}
			conversion, err := paramset.Convert(set, model)
			if err == nil {
				err = a.writeSet(conversion.Set, args[1])
			}
			if err != nil {
				return err
			}
			a.sayNotes(set)
			a.sayFindings(conversion.Parts)
			return a.report(map[string]any{"file": args[1], "from": set.Model.ID(), "to": model.ID(), "parts": partResults(conversion.Parts)},
				fmt.Sprintf("%sWrote %s for the %s.", partsText(conversion.Parts), args[1], model.Name()))
		},
	}
	addFromFlag(command, &from)
	command.Flags().StringVar(&to, "to", "", "the model to translate for")
	cobra.CheckErr(command.MarkFlagRequired("to"))
	return command
}

func (a *app) sayNotes(set *paramset.Set) {
	for _, note := range set.Notes {
		a.say("note: %s", note)
	}
}

func (a *app) editCommand() *cobra.Command {
	var from, out string
	command := &cobra.Command{
		Use: "edit FILE NAME=VALUE…", Short: "Change values in a file, with no controller", Args: cobra.MinimumNArgs(2),
		Example: "  stagectl edit backup.toml --axis 1 PVEL=3mm/s DRICUR=0.9A",
		RunE: func(_ *cobra.Command, args []string) error {
			set, err := readSet(args[0], from)
			if err != nil {
				return err
			}
			edits, err := parseEdits(args[1:], func(name string) (*device.Parameter, device.Axis, error) { return a.locateIn(set, name) })
			if err != nil {
				return err
			}
			edited, parts, err := set.Edit(edits)
			path := cmp.Or(out, args[0])
			if err == nil {
				err = a.writeSet(edited, path)
			}
			if err != nil {
				return err
			}
			a.sayFindings(parts)
			return a.report(map[string]any{"file": path, "parts": partResults(parts)}, fmt.Sprintf("%sWrote %s.", partsText(parts), path))
		},
	}
	addFromFlag(command, &from)
	command.Flags().StringVar(&out, "out", "", "write this .toml or .owd file, and leave FILE as it is")
	return command
}

func (a *app) locateIn(set *paramset.Set, name string) (*device.Parameter, device.Axis, error) {
	p := set.Model.Table().Find(name)
	if p == nil {
		return nil, 0, fault.Inputf("the %s has no parameter %q; \"stagectl show\" lists those of the file", set.Model.Name(), name)
	}
	if p.Global {
		return p, device.Global, nil
	}
	wanted := paramset.Unnumbered
	if a.axisGiven {
		wanted = device.Axis(a.axis)
	}
	axis, err := set.SectionFor(wanted)
	if err != nil && !a.axisGiven {
		err = fault.Inputf("the file doesn't hold exactly one axis; choose one with --axis")
	}
	return p, axis, err
}

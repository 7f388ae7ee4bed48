package main

import (
	"cmp"
	"context"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"stagewright/catalog"
	"stagewright/device"
	"stagewright/device/connect"
	"stagewright/paramset"
	"stagewright/wizard"
)

// loadCatalog names the user's files that it has to skip.
func (a *app) loadCatalog() (*catalog.Catalog, error) {
	if err := a.findHome(); err != nil {
		return nil, err
	}
	known := catalog.Load(a.home)
	for _, problem := range known.Skipped {
		a.say("warning: skipped %v", problem)
	}
	return known, nil
}

func (a *app) findEntry(name string) (catalog.Entry, error) {
	known, err := a.loadCatalog()
	if err != nil {
		return catalog.Entry{}, err
	}
	return known.Find(name)
}

type figureResult struct {
	Label  string         `json:"label"`
	Text   string         `json:"text"`
	Unit   string         `json:"unit,omitempty"`
	Origin catalog.Origin `json:"origin"`
}

type verdictResult struct {
	Axis *device.Axis `json:"axis"`
	findingResult
}

type entryResult struct {
	Name       string                  `json:"name"`
	PartNumber string                  `json:"part_number"`
	Kind       catalog.Form            `json:"kind"`
	Motor      device.Motor            `json:"motor"`
	Source     string                  `json:"source"`
	Remark     string                  `json:"remark"`
	File       string                  `json:"file,omitempty"`
	Resolution string                  `json:"resolution,omitempty"`
	Figures    map[string]figureResult `json:"figures"`
	Missing    []string                `json:"missing"`
	Verdicts   []verdictResult         `json:"verdicts,omitempty"`
}

func newEntryResult(e catalog.Entry) entryResult {
	result := entryResult{
		Name: e.Name, PartNumber: e.PartNumber, Kind: e.Form, Motor: e.Motor, Source: e.Source, Remark: e.Remark,
		File: e.Path, Resolution: e.Resolution(), Figures: map[string]figureResult{}, Missing: []string{},
	}
	for _, figure := range e.Figures() {
		if origin := e.Origin(figure.Key); origin != "" {
			result.Figures[figure.Key] = figureResult{figure.Label, figure.Text(e), figure.Unit(e), origin}
		} else {
			result.Missing = append(result.Missing, figure.Key)
		}
	}
	return result
}

func entryText(e catalog.Entry) string {
	origins := map[catalog.Origin]string{catalog.Maker: "the maker's", catalog.Lab: "one lab's setting", catalog.User: "typed in"}
	var rows [][]string
	for _, figure := range e.Figures() {
		rows = append(rows, []string{figure.Key, figure.Label, cmp.Or(figure.Shown(e), "missing"), origins[e.Origin(figure.Key)]})
	}
	text := strings.TrimSpace(e.Name+"  "+e.PartNumber) + "\n" + columns("  ", rows)
	for _, line := range [][2]string{{"Resolution", e.Resolution()}, {"Source", e.Source}, {"Remark", e.Remark}, {"File", e.Path}} {
		if line[1] != "" {
			text += line[0] + ": " + line[1] + "\n"
		}
	}
	return text
}

func entryRow(e catalog.Entry) []string {
	travel, current, own := "", "", ""
	for _, figure := range e.Figures() {
		switch shown := figure.Shown(e); {
		case figure.Key == "travel":
			travel = shown
		case figure.Key == "rated_current" && shown != "":
			current = shown + " rated"
		case figure.Key == "drive_current":
			current = cmp.Or(shown, current)
		}
	}
	if e.Path != "" {
		own = "your own"
	}
	return []string{e.Name, e.PartNumber, e.Summary(), travel, current, own}
}

func (a *app) catalogCommand() *cobra.Command {
	var filter catalog.Filter
	command := &cobra.Command{
		Use: "catalog [TEXT]", Short: "Search stages and motors",
		Long:    "Search by name or part number. A single match is shown in full; with --port or --model,\nalso whether that controller can drive it.",
		Example: "  stagectl catalog ltm80p --model ps35\n  stagectl catalog --kind rotary --motor stepper",
		RunE: func(command *cobra.Command, args []string) error {
			known, err := a.loadCatalog()
			if err != nil {
				return err
			}
			filter.Text = strings.Join(args, " ")
			entries, err := known.Search(filter)
			if err != nil {
				return err
			}
			if a.port == "" {
				return a.listOffline(known, entries)
			}
			return a.connected(looking, func(ctx context.Context, s session, _ []string) error {
				set, err := s.Snapshot(ctx, s.axesOr(s.Controller.Identity().Axes), s.progress("Reading"))
				if err != nil {
					return err
				}
				return a.listEntries(known, entries, set)
			})(command, args)
		},
	}
	command.Flags().StringVar(&filter.Kind, "kind", "", "linear, elevation, belt, rotary or motor")
	command.Flags().StringVar(&filter.Motor, "motor", "", "stepper, dc or stepper_closed_loop")
	return command
}

func (a *app) listOffline(known *catalog.Catalog, entries []catalog.Entry) (err error) {
	var set paramset.Set
	if a.model != "" {
		if set.Model, err = connect.Find(connect.Models(), a.model); err != nil {
			return err
		}
		set.Sections = map[device.Axis]paramset.Section{paramset.Unnumbered: {}}
	}
	return a.listEntries(known, entries, &set)
}

// listEntries judges the entries for each axis of the set.
func (a *app) listEntries(known *catalog.Catalog, entries []catalog.Entry, set *paramset.Set) error {
	results, skipped, verdicts := []entryResult{}, []string{}, ""
	var rows [][]string
	for _, entry := range entries {
		result := newEntryResult(entry)
		for _, axis := range set.Axes() {
			verdict := wizard.Propose(set.Model, max(axis, 1), entry, set.Sections[axis].Values).Verdict()
			result.Verdicts = append(result.Verdicts, verdictResult{axisNumber(axis), findingResult(verdict)})
			if axis != paramset.Unnumbered {
				verdicts += axisTitle(axis) + ": "
			}
			verdicts += verdict.Text + "\n"
		}
		results, rows = append(results, result), append(rows, entryRow(entry))
	}
	for _, problem := range known.Skipped {
		skipped = append(skipped, fmt.Sprint(problem))
	}
	text := columns("", rows)
	switch len(entries) {
	case 0:
		a.say("note: nothing matches. Try fewer letters, \"stagectl setup --stage auto\", or \"stagectl entry add\".")
	case 1:
		text = entryText(entries[0]) + verdicts
	}
	return a.report(map[string]any{"entries": results, "skipped": skipped}, text)
}

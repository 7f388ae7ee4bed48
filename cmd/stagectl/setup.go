package main

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"stagewright/catalog"
	"stagewright/device"
	"stagewright/device/connect"
	"stagewright/device/dip"
	"stagewright/internal/fault"
	"stagewright/paramset"
	"stagewright/wizard"
)

// setup is one run of the wizard.
type setup struct {
	stage, current, out                 string
	figures                             []string
	typed, check, measure, dryRun, save bool
}

type settingResult struct {
	Name    string         `json:"name"`
	Topic   device.Topic   `json:"topic"`
	Old     *readingResult `json:"old"`
	New     readingResult  `json:"new"`
	Changed bool           `json:"changed"`
	Reason  string         `json:"reason"`
}

type setupResult struct {
	writeResult
	Entry         entryResult       `json:"entry"`
	Settings      []settingResult   `json:"settings"`
	ReferenceMode *int              `json:"reference_mode"`
	Banks         map[string]string `json:"banks,omitempty"` // where a switch sets the current
	File          string            `json:"file,omitempty"`
	Checks        []checkResult     `json:"checks,omitempty"`
}

func (a *app) setupCommand() *cobra.Command {
	var u setup
	command := &cobra.Command{
		Use: "setup --stage NAME|auto", Short: "Set an axis up for a new stage", Args: cobra.NoArgs,
		Long: `Work out the currents, switches, speeds and limits for a stage, show each value with its
reason, ask, back up, write and read back. Only --check moves.
With --out and --model it needs no controller, and ends in a file.

` + figuresText(),
		Example: `  stagectl --port sim:ps35 --axis 1 setup --stage LTM80P-300-HSM --check
  stagectl --port sim:ps35 --axis 1 setup --stage auto --dry-run
  stagectl --model ps30 setup --stage "MMS 19" --current 0.2A --out mms19.toml`,
		RunE: func(command *cobra.Command, args []string) error {
			known, err := a.loadCatalog()
			if err != nil {
				return err
			}
			if u.out != "" || u.dryRun && a.port == "" {
				return u.toFile(command.Context(), a, known)
			}
			if a.port == "" {
				return fault.Inputf("no port is given; add --port, or --model and --out FILE to end in a file")
			}
			return a.connected(writing(u.dryRun), func(ctx context.Context, s session, _ []string) error { return u.run(ctx, s, known) })(command, args)
		},
	}
	flags := command.Flags()
	flags.StringVar(&u.stage, "stage", "", "a name or part number from the catalog, or auto to read the stage's ID chip")
	flags.BoolVar(&u.typed, "new", false, "the stage is not in the catalog: --stage names it, and its figures are typed in")
	flags.StringVar(&u.current, "current", "", "the drive current, such as 1.2A; of a DC motor, the rated current")
	flags.StringArrayVar(&u.figures, "figure", nil, "KEY=VALUE: a figure that is missing, or that differs on your stage")
	flags.BoolVar(&u.check, "check", false, "then make the first motion: check switches and encoder, and reference")
	flags.BoolVar(&u.measure, "measure", false, "after --check, run to both ends and set the limits from the travel")
	flags.StringVar(&u.out, "out", "", "write a parameter set for --model instead of a controller")
	addDryRunFlag(command, &u.dryRun)
	addSaveFlag(command, &u.save)
	cobra.CheckErr(command.MarkFlagRequired("stage"))
	for _, flag := range []string{"check", "save", "measure"} {
		command.MarkFlagsMutuallyExclusive("out", flag)
	}
	command.PreRunE = func(*cobra.Command, []string) error {
		if u.measure && !u.check {
			return fault.Inputf("--measure moves the stage, which only --check may; give both")
		}
		return nil
	}
	return command
}

func (u setup) auto() bool { return strings.EqualFold(u.stage, "auto") && !u.typed }

// named returns the entry that --stage names, unless that is auto.
func (u setup) named(known *catalog.Catalog) (catalog.Entry, error) {
	if !u.typed {
		return known.Find(u.stage)
	}
	return catalog.Entry{Name: strings.TrimSpace(u.stage), Source: "Typed in"}, nil
}

// complete lays the flags over an entry, and asks for what is still missing if there is someone to ask.
func (u setup) complete(ctx context.Context, a *app, entry catalog.Entry, propose func(catalog.Entry) *wizard.Proposal) (*wizard.Proposal, error) {
	entry, err := withFigures(entry, u.figures)
	if err == nil && u.current != "" {
		key := "drive_current"
		if entry.Motor == device.DC {
			key = "rated_current"
		}
		entry, err = entry.With(key, u.current, catalog.User)
	}
	if err != nil {
		return nil, err
	}
	p := propose(entry)
	for a.attended() && errors.As(p.Err(), new(*wizard.MissingError)) {
		if entry, err = a.askFigure(ctx, p.Entry, p.Missing[0]); err != nil {
			return nil, err
		}
		p = propose(entry)
	}
	if p.Underpowered && u.current != "" && p.Err() == nil {
		return nil, fault.Inputf("--current %s is more than the output stage carries. %s Give that, or less", u.current, p.Verdict().Text)
	}
	return p, p.Err()
}

func (a *app) askFigure(ctx context.Context, entry catalog.Entry, figure catalog.Figure) (catalog.Entry, error) {
	form := []string{figure.Unit(entry)}
	for _, choice := range figure.Choices {
		form = append(form, choice.Word)
	}
	question := strings.TrimSuffix(fmt.Sprintf("%s [%s]", figure.Label, strings.Join(strings.Fields(strings.Join(form, " ")), ", ")), " []")
	text, err := a.prompt(ctx, fmt.Sprintf("A figure of %s is missing. %s\n%s:", entry.Name, figure.Help, question))
	if err != nil {
		return entry, err
	}
	typed, err := entry.With(figure.Key, text, catalog.User)
	if err != nil {
		a.say("%v", err) // and it is asked again
	}
	return typed, nil
}

func (u setup) toFile(ctx context.Context, a *app, known *catalog.Catalog) error {
	if a.model == "" || a.port != "" || u.auto() {
		return fault.Inputf("to work without a controller, give --model and the stage's name, and no --port")
	}
	model, err := connect.Find(connect.Models(), a.model)
	if err == nil && u.out != "" {
		err = paramset.CheckName(u.out)
	}
	if err != nil {
		return err
	}
	entry, err := u.named(known)
	if err != nil {
		return err
	}
	axis := device.Axis(1)
	if a.axisGiven {
		axis = device.Axis(a.axis)
	}
	p, err := u.complete(ctx, a, entry, func(e catalog.Entry) *wizard.Proposal { return wizard.Propose(model, axis, e, nil) })
	if err != nil {
		return err
	}
	a.sayFindings([]paramset.Part{{Axis: p.Axis, Findings: p.AllFindings()}})
	result := newSetupResult(p, writeResult{Parts: []partResult{}, DryRun: u.dryRun})
	if u.dryRun {
		return a.report(result, setupText(p)+"Dry run: no file was written.")
	}
	set, err := p.Set()
	if err == nil {
		err = set.WriteFile(u.out)
	}
	if err != nil {
		return err
	}
	result.File = u.out
	return a.report(result, fmt.Sprintf("%sWrote %s. \"stagectl import\" puts it on an axis.", setupText(p), u.out))
}

func (u setup) run(ctx context.Context, s session, known *catalog.Catalog) error {
	axis, err := s.oneAxis()
	if err != nil {
		return err
	}
	var entry catalog.Entry
	if u.auto() {
		entry, err = wizard.Identify(ctx, s.Controller, axis, known)
	} else {
		entry, err = u.named(known)
	}
	if err != nil {
		return err
	}
	before, err := s.Snapshot(ctx, []device.Axis{axis}, s.progress("Reading"))
	if err != nil {
		return err
	}
	p, err := u.complete(ctx, s.app, entry, func(e catalog.Entry) *wizard.Proposal {
		return wizard.Propose(before.Model, axis, e, before.Sections[axis].Values)
	})
	if err != nil {
		return err
	}
	moves := u.check && !u.dryRun
	if moves && !s.yes && !s.attended() {
		return fault.Inputf("--check moves the stage, and there is no terminal to ask on, so nothing was written; add --yes")
	}
	plan := p.Plan(before)
	// What the first motion may yet find wrong is not saved before it.
	written, summary, err := s.write(ctx, plan, setupText(p), u.save && !u.check, u.dryRun)
	if err != nil {
		return err
	}
	if simulator := s.connection.Simulator; simulator != nil && plan.Parts[0].NewStage && !u.auto() && !u.dryRun {
		s.say("note: the simulator now has this stage on %v.", axis)
		if err := wizard.Mount(simulator, axis, p.Entry); err != nil {
			return err
		}
	}
	result := newSetupResult(p, written)
	if moves {
		s.say("%s", summary)
		if summary, err = u.firstMotion(ctx, s, p, &result); err != nil {
			return err
		}
	}
	return s.report(result, summary)
}

func newSetupResult(p *wizard.Proposal, written writeResult) setupResult {
	result := setupResult{writeResult: written, Entry: newEntryResult(p.Entry)}
	if p.Reference != nil {
		result.ReferenceMode = &p.Reference.Number
	}
	if state, has := boardOf(p); has {
		result.Banks = state.Banks()
	}
	for _, row := range p.Rows() {
		setting := settingResult{Name: row.New.Parameter.Name, Topic: row.Topic, New: newReadingResult(row.New), Changed: row.Changed(), Reason: row.Reason}
		if row.Known {
			setting.Old = new(newReadingResult(row.Old))
		}
		result.Settings = append(result.Settings, setting)
	}
	return result
}

// boardOf returns the switches that the proposal asks for, if any.
func boardOf(p *wizard.Proposal) (state dip.State, has bool) {
	board, err := dip.Find(p.After.Model.ID())
	if err == nil {
		state, err = board.Factory().Set(p.Board)
	}
	return state, err == nil && len(p.Board) > 0
}

// setupText is the review: every value, old and new, with its reason below it.
func setupText(p *wizard.Proposal) string {
	var cells [][]string
	rows := p.Rows()
	for _, row := range rows {
		old, raw := "", "("+row.New.RawText+")"
		switch {
		case row.Known && row.Changed():
			old, raw = row.Old.Text+" →", fmt.Sprintf("(%s → %s)", row.Old.RawText, row.New.RawText)
		case row.Known:
			old = "stays"
		}
		if row.New.Text == row.New.RawText {
			raw = ""
		}
		cells = append(cells, []string{row.New.Parameter.Name, row.New.Parameter.Label, old, row.New.Text, raw})
	}
	var text strings.Builder
	fmt.Fprintf(&text, "%s\n  Stage: %v\n  Source: %s\n", axisTitle(p.Axis), p.After.Stage, p.Entry.Source)
	for i, line := range slices.Collect(strings.Lines(columns("  ", cells))) {
		fmt.Fprintf(&text, "%s      %s\n", line, rows[i].Reason)
	}
	if _, has := boardOf(p); has {
		fmt.Fprintf(&text, "  A switch sets the current. For its position: stagectl dip %s", p.After.Model.ID())
		for _, key := range slices.Sorted(maps.Keys(p.Board)) {
			fmt.Fprintf(&text, " %s=%s", key, p.Board[key])
		}
		text.WriteString("\n")
	}
	if p.Reference != nil {
		fmt.Fprintf(&text, "  Reference mode %d: %s\n", p.Reference.Number, p.Reference.Help)
	}
	fmt.Fprintf(&text, "  Afterwards: %s\n", p.After.Summary())
	return text.String()
}

// setupHint spells a missing or a wrong figure as a flag.
func setupHint(err error) string {
	if found, is := errors.AsType[*wizard.Fault](err); is && found.Figure != "" {
		return fmt.Sprintf(" (--figure %s=%s)", found.Figure, found.Suggested)
	}
	missing, is := errors.AsType[*wizard.MissingError](err)
	if !is {
		return ""
	}
	var flags []string
	for _, figure := range missing.Figures {
		flag := fmt.Sprintf("--figure %s=…", figure.Key)
		if figure.Key == "rated_current" {
			flag += " or the drive current as --current"
		}
		flags = append(flags, flag)
	}
	return "; give " + strings.Join(flags, ", ")
}

// addSetupFields tells a script which fault was found, or which figures are missing.
func addSetupFields(failure map[string]any, err error) {
	if found, is := errors.AsType[*wizard.Fault](err); is {
		failure["fault"] = found.Kind
	}
	if missing, is := errors.AsType[*wizard.MissingError](err); is {
		var keys []string
		for _, figure := range missing.Figures {
			keys = append(keys, figure.Key)
		}
		failure["missing"] = keys
	}
}

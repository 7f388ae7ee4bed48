package main

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/spf13/cobra"

	"stagewright/internal/fault"
	"stagewright/internal/units"
	"stagewright/tuning"
)

// tuneResult begins with the measurement of the gains that the axis has at the end.
type tuneResult struct {
	responseResult
	Before     responseResult   `json:"before"`
	After      *responseResult  `json:"after"` // null unless gains were measured to be better
	FitQuality float64          `json:"fit_quality"`
	Assumed    []string         `json:"assumed"`
	Proposals  []proposalResult `json:"proposals"`
	Attempts   []attemptResult  `json:"attempts"`
	Kept       bool             `json:"kept"`
	Saved      bool             `json:"saved"`
	Backup     string           `json:"backup,omitempty"`
	Verdict    string           `json:"verdict"`
	File       string           `json:"file,omitempty"`
}

type proposalResult struct {
	Style tuning.Style `json:"style"`
	metricsResult
}

type attemptResult struct {
	proposalResult
	Better  bool   `json:"better"`
	Verdict string `json:"verdict"`
}

func (a *app) tuneCommand() *cobra.Command {
	var flags loopFlags
	var style string
	var save, dryRun bool
	command := &cobra.Command{
		Use: "tune", Short: "Propose gains for a servo axis, and keep them if they measure better",
		Long: `Measure a powered servo axis's step response, fit a motor model, and propose gentle, balanced and stiff gains.
One proposal is then measured. It is written, after a backup, only if it is better and you agree.`,
		Example: "  stagectl --port sim:ps35 --axis 3 tune --out tune.png",
		Args: cobra.MatchAll(cobra.NoArgs, func(*cobra.Command, []string) error {
			if !slices.Contains(tuning.Styles(), tuning.Style(style)) {
				return fault.Inputf("there is no style %q; choose gentle, balanced or stiff", style)
			}
			return nil
		}),
	}
	command.RunE = a.onLoop(&flags, func(ctx context.Context, s loopSession, _ []string) error {
		if err := s.askToMove(ctx, "one to three minutes, also with other gains"); err != nil {
			return err
		}
		found, err := tuning.Tune(ctx, s.Controller, s.test, tuning.Style(style), s.watchRuns)
		if s.overwrite(""); err != nil {
			return err
		}
		s.keepForReport(found.Before)
		result := s.newTuneResult(found)
		if err := s.showTuning(found); err != nil {
			return err
		}
		var notWritten error
		if result.File, notWritten = s.plot(found.Charts(s.view)); found.Best != nil {
			if err := s.keepGains(ctx, found.Best.Response, &result, save, dryRun); err != nil {
				return err
			}
		}
		return errors.Join(s.report(result, result.Verdict), notWritten)
	})
	flags.addTo(command)
	command.Flags().StringVar(&style, "style", string(tuning.Balanced), "the proposal to measure first: gentle, balanced or stiff")
	command.Flags().BoolVar(&dryRun, "dry-run", false, "move and measure, but keep no gains")
	addSaveFlag(command, &save)
	return command
}

func (s loopSession) newTuneResult(found tuning.Result) tuneResult {
	before := newResponseResult(found.Before, s.view)
	result := tuneResult{
		responseResult: before, Before: before, FitQuality: units.Significant(found.Model.Quality, 3), Assumed: s.loop.Assumed,
		Proposals: []proposalResult{}, Attempts: []attemptResult{},
	}
	describe := func(p tuning.Proposal, m tuning.Metrics) proposalResult {
		return proposalResult{p.Style, newMetricsResult(s.loop.Values(p.Gains), m, s.view)}
	}
	for _, p := range found.Proposals {
		result.Proposals = append(result.Proposals, describe(p, p.Metrics))
	}
	for _, a := range found.Attempts {
		result.Attempts = append(result.Attempts, attemptResult{describe(a.Proposal, measuredMetrics(a)), a.Better, a.Verdict})
	}
	switch {
	case found.Best != nil:
		result.After = new(newResponseResult(found.Best.Response, s.view))
	case found.Model.Poor != "":
		result.Verdict = found.Model.Poor + " Nothing is proposed, and the gains stay as they are."
	case len(found.Attempts) == 0:
		result.Verdict = "No proposal promises to settle clearly sooner, so the gains stay as they are."
	default:
		result.Verdict = "No proposal measured better, so the gains stay as they are."
	}
	return result
}

func measuredMetrics(a tuning.Attempt) tuning.Metrics {
	if a.Response == nil {
		return tuning.Metrics{}
	}
	return a.Response.Metrics
}

// showTuning prints what the user decides by. With --json that goes to standard error.
func (s loopSession) showTuning(found tuning.Result) error {
	s.sayNotes(found.Before)
	rows := [][]string{append([]string{"", "Gains"}, tuning.MetricTitles()...)}
	add := func(title, gains string, m tuning.Metrics) {
		rows = append(rows, append([]string{title, gains}, m.Texts(s.view, estimated)...))
	}
	add("Before, measured", gainsText(s.loop, s.loop.Gains), found.Before.Metrics)
	for _, p := range found.Proposals {
		add(capitalised(string(p.Style))+", predicted", gainsText(s.loop, p.Gains), p.Metrics)
	}
	verdicts := ""
	for _, a := range found.Attempts {
		gains := gainsText(s.loop, a.Proposal.Gains)
		add(capitalised(string(a.Proposal.Style))+", measured", gains, measuredMetrics(a))
		verdicts += gains + ": " + a.Verdict + "\n"
	}
	text := fmt.Sprintf("%s\nThe model fits to %.0f %%. %.0f samples a second, merged from %d runs.\n%s",
		columns("", rows), 100*found.Model.Quality, found.Before.SampleRate, found.Before.Runs, verdicts)
	if found.Best != nil && found.Best.Proposal.Gains.I == 0 {
		s.say("note: with %s=0, a constant load leaves an error that nothing takes up.", s.loop.I.Name)
	}
	if !s.json {
		return s.report(nil, text)
	}
	if s.attended() {
		s.say("%s", text)
	}
	return nil
}

// keepGains takes the road of every other write.
func (s loopSession) keepGains(ctx context.Context, best *tuning.Response, result *tuneResult, save, dryRun bool) error {
	plan, err := tuning.Plan(ctx, s.Bench, best, s.progress("Reading"))
	if err != nil {
		return err
	}
	written, summary, err := s.write(ctx, plan, partsText(plan.Parts), save, dryRun)
	if err != nil {
		return err
	}
	result.Kept, result.Saved, result.Backup, result.Verdict = written.Written > 0, written.Saved, written.Backup, summary
	if result.Kept {
		result.responseResult = *result.After
		s.keepForReport(best)
	}
	return nil
}

package main

import (
	"context"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"stagewright/paramset"
)

func addSaveFlag(command *cobra.Command, save *bool) {
	command.Flags().BoolVar(save, "save", false, "then do what \"stagectl save\" does, if every value arrived")
}

func addDryRunFlag(command *cobra.Command, dryRun *bool) {
	command.Flags().BoolVar(dryRun, "dry-run", false, "show the plan, and write nothing")
}

// carryOut shows a plan, asks, applies it, and reports.
func (s session) carryOut(ctx context.Context, plan *paramset.Plan, save, dryRun bool) error {
	result, summary, err := s.write(ctx, plan, partsText(plan.Parts), save, dryRun)
	if err != nil {
		return err
	}
	return s.report(result, summary)
}

// write shows the review of a plan, asks, and applies it. It returns what there is to report.
func (s session) write(ctx context.Context, plan *paramset.Plan, review string, save, dryRun bool) (result writeResult, summary string, err error) {
	if err := plan.Err(); err != nil {
		return result, "", err
	}
	s.notice(ctx, plan.Before())
	if review = strings.TrimRight(review, "\n"); !s.json {
		if err := s.report(nil, review); err != nil {
			return result, "", err
		}
	} else if !s.yes && !dryRun {
		s.say("%s", review)
	}
	s.sayFindings(plan.Parts)
	result, values := writeResult{Parts: partResults(plan.Parts), DryRun: dryRun}, count(plan.Writes(), "value")
	switch {
	case plan.Empty() && (dryRun || !save):
		return result, "Nothing differs, so nothing was written.", nil
	case dryRun:
		return result, fmt.Sprintf("Dry run: %s would be written.", values), nil
	}
	how, question := s.keeping(), "Write "+values
	if save && how.fram {
		question += " and save to FRAM"
	}
	if err := s.confirm(ctx, question+"?"); err != nil {
		return result, "", err
	}
	outcome, err := s.Apply(ctx, plan, false, s.progress("Writing"))
	if err != nil {
		return result, "", err
	}
	result.Written, result.Backup = plan.Writes(), outcome.Backup
	s.sayBackup(outcome.Backup)
	if save {
		if result.Saved, err = s.keep(ctx, plan.Before().Axes()); err != nil {
			return result, "", fmt.Errorf("the values are written, but not saved: %w", err)
		}
	}
	return result, values + " written" + readBack(plan) + how.outcome(result.Saved), nil
}

func readBack(plan *paramset.Plan) string {
	if plan.Unreadable() {
		return ""
	}
	return " and read back"
}

func (a *app) sayBackup(path string) {
	if path != "" {
		a.say("note: the old values are in %s", path)
	}
}

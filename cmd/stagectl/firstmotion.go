package main

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"stagewright/device"
	"stagewright/wizard"
)

type checkResult struct {
	Step    wizard.Step `json:"step"`
	Skipped bool        `json:"skipped"`
	Text    string      `json:"text"`
}

// firstMotion checks an axis that has been set up, and offers to measure and to save. It returns the last line to print.
func (u setup) firstMotion(ctx context.Context, s session, p *wizard.Proposal, result *setupResult) (string, error) {
	watcher := axisSession{s, p.Axis, p.After}
	check := wizard.Check{
		Controller: s.Controller, Proposal: p,
		Watch: func(now device.Status) { watcher.watch(now.Progress) },
		Done: func(r wizard.Result) {
			result.Checks = append(result.Checks, checkResult(r))
			s.say("%s: %s", map[bool]string{false: "ok", true: "skipped"}[r.Skipped], r.Text)
		},
	}
	s.say("%s Keep the stage clear, and the power switch in reach. Ctrl-C stops.", check.Outline())
	if s.attended() {
		check.Ask = s.askUser
		if !s.offer(ctx, "Start the first motion?") {
			return "", errors.New("cancelled; the values are written, but nothing has moved and nothing was saved")
		}
	}
	if err := check.Run(ctx); err != nil {
		return "", err
	}
	if u.measure || p.Measure != nil && s.attended() && s.offer(ctx, "Run to both ends to measure the travel?") {
		if err := s.measure(ctx, check, result); err != nil {
			return "", err
		}
	}
	summary := fmt.Sprintf("%s is set up for %s, and has passed its first motion", axisTitle(p.Axis), p.Entry.Name)
	how := s.keeping()
	if u.save || how.place != "" && s.attended() && s.offer(ctx, "Save the axis "+how.place+"?") {
		saved, err := s.keep(ctx, []device.Axis{p.Axis})
		if result.Saved = saved; err != nil {
			return "", err
		}
	}
	return summary + how.outcome(result.Saved), nil
}

// measure writes the limits of the measured travel, by the usual road.
func (s session) measure(ctx context.Context, check wizard.Check, result *setupResult) error {
	axis := check.Proposal.Axis
	entry, err := check.Measure(ctx)
	if err != nil || entry.Travel == check.Proposal.Entry.Travel {
		return err
	}
	before, err := s.Snapshot(ctx, []device.Axis{axis}, s.progress("Reading"))
	if err != nil {
		return err
	}
	p := wizard.Propose(before.Model, axis, entry, before.Sections[axis].Values)
	plan := p.Plan(before)
	written, _, err := s.write(ctx, plan, partsText(plan.Parts), false, false)
	result.Entry, result.Written = newEntryResult(entry), result.Written+written.Written
	result.Parts = append(result.Parts, written.Parts...)
	return err
}

func (a *app) askUser(ctx context.Context, question wizard.Question) (wizard.Answer, error) {
	var options []string
	for _, option := range question.Options {
		options = append(options, fmt.Sprintf("[%c] %s", option.Reply[0], option.Label))
	}
	if question.Unit != "" {
		options = append(options, "or the distance that you saw, in "+question.Unit)
	}
	for {
		typed, err := a.prompt(ctx, fmt.Sprintf("%s\n%s:", question.Text, strings.Join(options, "  ")))
		if err != nil {
			return wizard.Answer{}, err
		}
		for _, option := range question.Options {
			if typed != "" && strings.HasPrefix(string(option.Reply), strings.ToLower(typed)) {
				return wizard.Answer{Reply: option.Reply}, nil
			}
		}
		if typed != "" && question.Unit != "" {
			return wizard.Answer{Distance: typed}, nil
		}
	}
}

package gui

import (
	"context"
	"slices"

	"fyne.io/fyne/v2"

	"stagewright/catalog"
	"stagewright/device"
	"stagewright/internal/home"
	"stagewright/paramset"
	"stagewright/wizard"
)

// topicView shows the values of one topic with their reasons, below what there is to say.
func topicView(p *wizard.Proposal, topic device.Topic) fyne.CanvasObject {
	lines := remarksView([]paramset.Part{{Findings: p.Findings[topic]}})
	if len(lines) == 0 && len(p.Missing) > 0 {
		lines = append(lines, smallCallout(toneCaution, tr("Fill in what is marked as needed. Nothing is guessed, since a wrong figure can burn a motor.")))
	}
	if topic == device.MotorTopic && len(p.Board) > 0 {
		picture, err := boardPicture(p.After.Model.ID(), p.Board)
		if err != nil {
			picture = smallCallout(toneCaution, sentence(err.Error()))
		}
		lines = append(lines, picture, rule())
	}
	if topic == device.SwitchesTopic && p.Reference != nil {
		lines = append(lines, column(0, row(gap, grow(newText(tr("Reference mode"))), fixed(valueWidth-30, labelAndTag(newText(p.Reference.Label).bold(), caption(tr("%d", p.Reference.Number))))),
			caption(translate(p.Reference.Help)).wrapped()), rule())
	}
	for _, r := range p.Rows() {
		if r.Topic == topic {
			lines = append(lines, column(0, row(gap, grow(parameterName(r.New.Parameter)), fixed(valueWidth-30, valueView(r.New, newText("").bold(), ""))),
				caption(r.Reason).wrapped()), rule())
		}
	}
	if last := len(lines) - 1; last >= 0 {
		if _, isRule := lines[last].(*surface); isRule {
			lines = lines[:last]
		}
	}
	return column(gapSmall-1, lines...)
}

// proposalView is the review: every value, old beside new, with its reason.
func proposalView(p *wizard.Proposal, findings []device.Finding) fyne.CanvasObject {
	const width = valueWidth - 30
	lines := []fyne.CanvasObject{sectionHead(p.Axis, p.After, true)}
	rows := p.Rows()
	withOld := slices.ContainsFunc(rows, func(r wizard.Row) bool { return r.Known })
	if withOld {
		lines = append(lines, row(gap, spring(), fixed(width, caption(tr("Old"))), fixed(width, caption(tr("New")))))
	}
	for _, r := range rows {
		cells, style := []fyne.CanvasObject{grow(parameterName(r.New.Parameter))}, newText("")
		if r.Changed() {
			style.bold()
		}
		if withOld {
			cells = append(cells, fixed(width, valueView(r.Old, newText("").in(inkMuted), "")))
		}
		lines = append(lines, rule(), column(0, row(gap, append(cells, fixed(width, valueView(r.New, style, "")))...), caption(r.Reason).wrapped()))
	}
	return besideRemarks(scrollingCard(column(gapSmall-1, lines...)), []paramset.Part{{Findings: findings}})
}

func (p *setupPage) differsFrom(other catalog.Entry) bool {
	return slices.ContainsFunc(p.entry.Figures(), func(f catalog.Figure) bool {
		return p.entry.Origin(f.Key) != other.Origin(f.Key) || f.Text(p.entry) != f.Text(other)
	})
}

func (p *setupPage) drafts() int { return oneIf(p.differsFrom(p.adopted) && p.differsFrom(p.stored)) }

// keepButton offers to keep an entry that the catalog doesn't have in this form.
func (p *setupPage) keepButton() []fyne.CanvasObject {
	if !p.differsFrom(p.adopted) && !p.fromChip {
		return nil
	}
	return []fyne.CanvasObject{p.w.button(tr("Keep in my catalog"), func() {
		entry := p.entry
		entry.Path = ""
		p.w.keepEntry(entry, false, func(catalog.Entry) { p.stored = entry })
	})}
}

// readAndPlan reads the axis, and plans the entry for it.
func (p *setupPage) readAndPlan(planned func(*paramset.Plan)) {
	p.w.start(tr("Comparing with the controller"), func(ctx context.Context, progress paramset.Progress) (func(), error) {
		before, err := p.s.Snapshot(ctx, []device.Axis{p.axis}, progress)
		if err != nil {
			return nil, err
		}
		return func() {
			p.s.scopes[p.axis].view = before.View(p.axis)
			p.s.revision++
			p.proposal = p.propose(p.entry)
			planned(p.proposal.Plan(before))
		}, nil
	})
}

func (p *setupPage) reviewView(plan *paramset.Plan) setupView {
	w := p.w
	view := setupView{
		body: proposalView(p.proposal, plan.Parts[0].Findings), extras: p.keepButton(),
		verb:  plural(plan.Writes(), "Back up and write 1 value", "Back up and write %d values"),
		ready: func() bool { return plan.Err() == nil && w.idle() },
	}
	if plan.Writes() == 0 {
		view.verb = tr("Next")
	}
	view.proceed = func() {
		if plan.Empty() {
			p.stored = p.entry
			p.goTo(firstMotionStep)
			return
		}
		w.apply(plan, false, func() {
			p.stored = p.entry
			p.goTo(firstMotionStep)
			if simulator := p.s.connection.Simulator; simulator != nil && plan.Parts[0].NewStage && !p.fromChip {
				if err := wizard.Mount(simulator, p.axis, p.entry); err != nil {
					w.fail(err)
				}
			}
		})
	}
	return view
}

// fileView is the review without a controller.
func (p *setupPage) fileView() setupView {
	w := p.w
	return setupView{
		body: proposalView(p.proposal, p.proposal.AllFindings()), extras: p.keepButton(),
		verb: tr("Save as a file…"), ready: func() bool { return p.proposal.Err() == nil },
		proceed: func() {
			proposal := p.proposal
			explanation := tr("A parameter set (.toml), or a file for OWISoft (.owd). Import it when the controller is at hand.")
			w.pickFile(tr("Save the set-up"), explanation, home.SafeName(p.model.ID()+"-"+p.entry.Name)+".toml", func(path string) {
				w.saveSet(path, func(context.Context, paramset.Progress) (*paramset.Set, error) { return proposal.Set() }, func(string, *paramset.Set) string {
					p.stored = p.entry
					return ""
				})
			})
		},
	}
}

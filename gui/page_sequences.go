package gui

import (
	"cmp"
	"context"
	"strconv"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/layout"
	"fyne.io/fyne/v2/theme"

	"stagewright/device"
	"stagewright/paramset"
)

// sequencesPage edits and runs the stored sequences of one axis.
type sequencesPage struct {
	w      *window
	s      *session
	object fyne.CanvasObject
	axis   device.Axis
	model  device.Sequencer
	rules  device.SequenceRules

	number   int              // the one in the editor
	typed    device.Sequences // texts that differ from the stored ones
	draft    device.Draft     // of the editor's text
	revision int              // of the session when the page was last filled
	filling  bool             // the text is being set, not typed

	tiles                                  []sequenceTile
	editor                                 *textArea
	name, bytes, powerUp, state            *text
	steps                                  slot
	store, revert, erase, run, sum, choose *button
}

type sequenceTile struct {
	*tile
	tag, start *text
}

func (w *window) sequencesTool() tool {
	return tool{pageKind{sequencesTab, theme.ListIcon(), tr("Sequences"), w.newSequencesPage, true},
		tr("Write, store and run the drive's own lists of commands, and choose one for the power-up.")}
}

func (w *window) newSequencesPage() page {
	s := w.session
	p := &sequencesPage{
		w: w, s: s, axis: s.selected, model: s.model.(device.Sequencer), typed: device.Sequences{}, revision: -1,
		name: heading(""), bytes: caption(""), powerUp: caption("").wrapped(), state: caption("").shortened(), steps: newSlot(),
	}
	p.rules = p.model.SequenceRules()
	p.editor = w.textArea(tr("Commands with spaces between them, such as\nMPI A5 V1 D25600 G"), 5)
	p.editor.OnChanged = p.edited
	p.store = w.button(tr("Store…"), func() { p.review(p.editor.Text) }).primary()
	p.revert = w.button(tr("Revert"), func() { delete(p.typed, p.number); p.open(p.number) })
	p.erase = w.button(tr("Erase…"), func() { p.review("") })
	p.sum = w.button(tr("Checksum"), p.showChecksum)
	p.run = w.button(tr("Run…"), p.offerRun).with(theme.MediaPlayIcon())
	p.choose = w.button(tr("Choose…"), p.askPowerUp)
	editing := card(column(gapSmall+2, row(gap, grow(p.name), p.bytes), p.editor, grow(container.NewVScroll(container.New(layout.NewCustomPaddedLayout(0, 0, 0, gap), p.steps.Container))),
		row(gapSmall, p.run, p.sum, spring(), p.erase, p.revert, p.store)))
	p.object = column(gapSmall+2,
		row(gap, title(tr("Sequences of axis %d", p.axis)), grow(p.state)),
		grow(sideBySide(gap, fixed(190, p.list()), grow(editing), fixed(270, p.commandHelp()))))
	return p
}

func (p *sequencesPage) content() fyne.CanvasObject { return p.object }

func (p *sequencesPage) drafts() int { return len(p.typed) }

func (p *sequencesPage) view() paramset.View { return p.s.scopes[p.axis].view }

func (p *sequencesPage) list() fyne.CanvasObject {
	var rows []fyne.CanvasObject
	for number := range p.rules.Count {
		name, t := newText(tr("Sequence %d", number)), sequenceTile{tag: caption(""), start: caption("").shortened()}
		t.tile = p.w.tile(padded(gapSmall+2, gapSmall-2, column(0, row(gapSmall, grow(name), t.tag), t.start)), func() { p.open(number) })
		t.label = name
		p.tiles, rows = append(p.tiles, t), append(rows, t.tile)
	}
	return column(gap,
		grow(container.NewStack(newSurface(fillCard, inkBorder, radius), padded(gapSmall, gapSmall, container.NewVScroll(column(1, rows...))))),
		card(column(gapSmall, p.powerUp, p.choose)))
}

// commandHelp lists the commands. A tap adds one to the text.
func (p *sequencesPage) commandHelp() fyne.CanvasObject {
	commands, search := p.model.SequenceCommands(), p.w.entry(tr("Search the commands"))
	rows := make([]fyne.CanvasObject, len(commands))
	for i, c := range commands {
		syntax := verbatim(c.Syntax).bold()
		t := p.w.tile(padded(gapSmall+2, gapSmall-2, column(0, syntax, caption(translate(c.Help)).wrapped())), func() { p.add(c.Name) })
		t.label, rows[i] = syntax, t
	}
	search.OnChanged = func(typed string) {
		for i, c := range commands {
			setVisible(rows[i], strings.Contains(strings.ToLower(c.Name+" "+translate(c.Help)), strings.ToLower(strings.TrimSpace(typed))))
		}
	}
	return container.NewStack(newSurface(fillCard, inkBorder, radius),
		padded(gapSmall, gapSmall, column(gapSmall, search, grow(container.NewVScroll(column(1, rows...))))))
}

func (p *sequencesPage) add(name string) {
	if typed := p.editor.Text; strings.TrimRight(typed, " \n") == typed && typed != "" {
		name = " " + name
	}
	p.editor.addAtEnd(name)
}

// open puts a sequence into the editor, with what has been typed for it.
func (p *sequencesPage) open(number int) {
	text, edited := p.typed[number]
	if !edited {
		text = p.view().Sequences[number]
	}
	p.number, p.filling = number, true
	p.editor.SetText(text)
	p.filling = false
	p.edited(text)
}

func (p *sequencesPage) edited(text string) {
	if p.filling {
		return
	}
	p.draft = p.model.CheckSequence(text)
	if p.typed[p.number] = text; p.draft.Text == p.view().Sequences[p.number] {
		delete(p.typed, p.number)
	}
	p.steps.put(stepsView(p.draft, p.rules))
	p.show()
}

// stepsView explains a draft. Its faults stand at their commands, and the first also on top.
func stepsView(draft device.Draft, rules device.SequenceRules) fyne.CanvasObject {
	if len(draft.Steps) == 0 {
		return column(0, paragraph(tr("Type up to %d bytes of commands, or pick them on the right. Each is explained here.", rules.Bytes)))
	}
	var lines []fyne.CanvasObject
	refused := false
	for _, finding := range draft.Findings {
		if finding.Severity == device.Refusal && refused {
			continue
		}
		tone := severityTones[finding.Severity]
		if finding.Severity == device.Refusal {
			tone, refused = toneCaution, true // half-typed is no fault
		}
		lines = append(lines, smallCallout(tone, sentence(finding.Text)))
	}
	for _, step := range draft.Steps {
		command, meaning := verbatim(step.Command).bold().shortened(), newText(sentence(step.Meaning)).in(inkMuted).sized(sizeBody-1).wrapped()
		if step.Faulty {
			command.ink, meaning.ink = inkCaution, inkCaution
		}
		lines = append(lines, row(gap, fixed(96, command), grow(meaning)))
	}
	return column(gapSmall-2, lines...)
}

func (p *sequencesPage) update() {
	if p.revision != p.s.revision {
		p.revision = p.s.revision
		for number, text := range p.typed {
			if p.model.CheckSequence(text).Text == p.view().Sequences[number] {
				delete(p.typed, number)
			}
		}
		p.open(p.number)
	}
	p.show()
}

func (p *sequencesPage) show() {
	view, status := p.view(), p.s.scopes[p.axis].status
	choice := view.Values[p.rules.PowerUp]
	for number, t := range p.tiles {
		t.choose(number == p.number)
		text, known := view.Sequences[number]
		if !known {
			text = tr("Not read")
		}
		t.start.set(cmp.Or(text, tr("Empty")))
		switch _, edited := p.typed[number]; {
		case edited:
			t.tag.setIn(tr("edited"), inkCaution)
		case choice == device.Raw(number):
			t.tag.setIn(tr("power-up"), inkAccent)
		default:
			t.tag.set("")
		}
	}
	p.powerUp.set(p.powerUpSentence(choice))
	p.name.set(tr("Sequence %d", p.number))
	p.bytes.setIn(tr("%d of %d bytes", p.draft.Bytes, p.rules.Bytes), map[bool]fyne.ThemeColorName{false: inkMuted, true: inkCaution}[p.draft.Bytes > p.rules.Bytes])
	p.state.setIn(view.PositionText(status.Position)+"  ·  "+translate(status.Sentence), map[bool]fyne.ThemeColorName{false: inkMuted, true: inkAccent}[status.State.InMotion()])

	_, edited := p.typed[p.number]
	idle, stored, sound := p.w.idle() && p.s.lost == nil, view.Sequences[p.number] != "", true
	for _, finding := range p.draft.Findings {
		sound = sound && finding.Severity != device.Refusal
	}
	p.store.enable(idle && edited && sound)
	setVisible(p.revert, edited)
	setVisible(p.erase, !edited)
	p.erase.enable(idle && stored)
	p.run.enable(idle && stored && !edited)
	p.sum.enable(idle && stored && !edited)
	p.choose.enable(idle)
}

func (p *sequencesPage) powerUpSentence(choice device.Raw) string {
	switch {
	case choice == p.rules.NoPowerUp:
		return tr("No sequence runs at power-up.")
	case p.rules.Chosen(choice):
		return tr("Sequence %d runs at power-up.", choice)
	}
	return tr("What runs at power-up is not known until you choose.")
}

func (p *sequencesPage) review(text string) {
	w, number := p.w, p.number
	w.start(tr("Comparing with the controller"), func(ctx context.Context, progress paramset.Progress) (func(), error) {
		plan, err := p.s.PlanSequences(ctx, p.axis, device.Sequences{number: text}, progress)
		if err != nil {
			return nil, err
		}
		return func() {
			p.take(plan.Before())
			w.review(tr("Review sequence %d", number), plan, func() { w.tell(toneDone, tr("Sequence %d was written and read back.", number)) })
		}, nil
	})
}

// take catches up with a snapshot.
func (p *sequencesPage) take(set *paramset.Set) {
	p.s.scopes[p.axis].view = set.View(p.axis)
	p.s.revision++
}

func (p *sequencesPage) showChecksum() {
	w, number := p.w, p.number
	w.start(tr("Reading the checksum"), func(ctx context.Context, _ paramset.Progress) (func(), error) {
		sum, err := p.s.Controller.(device.SequenceStore).SequenceChecksum(ctx, p.axis, number)
		if err != nil {
			return nil, err
		}
		return func() {
			w.tell(toneInfo, tr("The drive's checksum of sequence %d is %s. It changes if the drive's memory does.", number, sum))
		}, nil
	})
}

// offerRun reads the sequences again, so that the question is about what will really run.
func (p *sequencesPage) offerRun() {
	w, number := p.w, p.number
	w.start(tr("Reading the sequences"), func(ctx context.Context, progress paramset.Progress) (func(), error) {
		set, err := p.s.Snapshot(ctx, []device.Axis{p.axis}, progress)
		if err != nil {
			return nil, err
		}
		return func() {
			p.take(set)
			held := p.view().Sequences
			lines := []fyne.CanvasObject{sequenceView(held[number]).bold()}
			lines = append(lines, remarksView([]paramset.Part{{Findings: p.model.CheckRun(held, number)}})...)
			lines = append(lines, paragraph(tr("STOP or Esc ends it at any point.")))
			w.ask(tr("Run sequence %d on axis %d?", number, p.axis), column(gapSmall+2, lines...), w.button(tr("Run"), func() { p.start(number) }))
		}, nil
	})
}

func (p *sequencesPage) start(number int) {
	w := p.w
	if w.closePanel(); p.s.selected != p.axis { // another was chosen while the sequences were read
		return
	}
	w.act(func(ctx context.Context, axis device.Axis, watch func(device.Progress)) error {
		err := p.s.Controller.(device.SequenceStore).RunSequence(ctx, axis, number, watch)
		if catchUp := p.s.readAgain([]device.Axis{axis}, true); catchUp != nil { // it may have changed settings
			w.post(catchUp)
		}
		return err
	}, func() { w.tell(toneDone, tr("Sequence %d has ended.", number)) })
}

func (p *sequencesPage) askPowerUp() {
	w := p.w
	labels, values := []string{tr("None")}, []device.Raw{p.rules.NoPowerUp}
	for number := range p.rules.Count {
		labels, values = append(labels, tr("%d", number)), append(values, device.Raw(number))
	}
	chosen, holds := values[0], sequenceView("")
	holds.set(tr("The drive only waits for commands."))
	choices := w.oneOf(labels, 0, func(i int) {
		if chosen = values[i]; i == 0 {
			holds.set(tr("The drive only waits for commands."))
		} else {
			holds.set(cmp.Or(p.view().Sequences[int(chosen)], tr("Empty")))
		}
	})
	w.ask(tr("Which sequence runs at power-up?"), column(gap, choices, holds), w.button(tr("Review…"), func() {
		edits := map[device.Axis][]paramset.Edit{p.axis: {{Name: p.rules.PowerUp, Text: strconv.Itoa(int(chosen))}}}
		w.planAndReview(tr("Review the power-up choice"), func(ctx context.Context, progress paramset.Progress) (*paramset.Plan, error) {
			return p.s.PlanEdits(ctx, edits, progress)
		})
	}))
}

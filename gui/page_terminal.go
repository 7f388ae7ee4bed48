package gui

import (
	"context"
	"slices"
	"strings"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/theme"

	"stagewright/device"
	"stagewright/device/connect"
	"stagewright/internal/atomicfile"
	"stagewright/internal/lexicon"
	"stagewright/paramset"
)

// terminalPage sends raw commands, below the log of all traffic.
type terminalPage struct {
	w        *window
	s        *session
	object   fyne.CanvasObject
	commands []device.Command

	view       *trafficView
	follow     func() []connect.Logged
	fetching   bool
	filter     trafficFilter
	typed      []typedLine
	afterTyped bool // the last message that was sent is one of those
	newest     *button

	line        *commandEntry
	send        *button
	sending     bool
	help, reply *text
	suggestions slot
}

// trafficFilter is how much of the traffic is shown.
type trafficFilter int

const (
	onlyTyped trafficFilter = iota
	noPolling
	allTraffic
)

// typedLine tells a command of the user's from the same bytes in a poll or a backup.
type typedLine struct {
	word     string // its last, in capitals: the framing adds to it
	from, to time.Time
}

func (w *window) newTerminalPage() page {
	s := w.session
	p := &terminalPage{
		w: w, s: s, commands: lexicon.Of(s.model), view: newTrafficView(), follow: s.options.Traffic.Follow(s.model),
		help: caption("").shortened(), reply: newText("").shortened(), suggestions: newSlot(),
	}
	p.line = w.commandEntry(func(line string) string { return lexicon.Complete(p.commands, line) })
	p.line.OnChanged, p.line.OnSubmitted = p.explain, func(string) { p.askAndSend() }
	p.send = w.button(tr("Send"), p.askAndSend).primary()
	p.newest = w.button(tr("To the newest"), func() { p.view.back = 0; p.view.fill() }).with(theme.MoveDownIcon())
	polling := w.oneOf([]string{tr("What I typed"), tr("Without polling"), tr("All")}, int(p.filter), func(i int) {
		p.filter, p.follow, p.view.log = trafficFilter(i), s.options.Traffic.Follow(s.model), nil
		p.view.fill()
	})
	p.explain("")
	p.object = column(gapSmall+2,
		row(gapSmall, grow(title(tr("Terminal"))), p.newest, polling, w.button(tr("Save the log…"), p.saveLog).with(theme.DocumentSaveIcon())),
		grow(card(p.view)),
		row(gapSmall, grow(p.line), p.send, fixed(300, p.reply)),
		p.help, fixed(32, p.suggestions.Container))
	return p
}

func (p *terminalPage) content() fyne.CanvasObject { return p.object }

func (p *terminalPage) update() {
	p.send.enable(p.w.task == nil && !p.sending)
	setVisible(p.newest, p.view.back > 0)
	const pause = 100 * time.Millisecond
	if p.fetching {
		return
	}
	p.fetching = true
	follow, filter := p.follow, p.filter
	p.w.quietly(func() func() { // the first look may have a long log to explain
		time.Sleep(pause)
		messages := follow()
		return func() {
			if p.fetching = false; filter == p.filter {
				p.view.add(slices.DeleteFunc(messages, p.hides))
			}
		}
	})
}

func (p *terminalPage) hides(message connect.Logged) bool {
	if message.Sent {
		p.afterTyped = slices.ContainsFunc(p.typed, func(t typedLine) bool {
			return !message.Time.Before(t.from) && (t.to.IsZero() || !message.Time.After(t.to)) && strings.Contains(strings.ToUpper(message.Text), t.word)
		})
	}
	return !p.afterTyped && (p.filter == onlyTyped || p.filter == noPolling && message.Polling)
}

// explain shows the help of the command that is being typed, and what it may become.
func (p *terminalPage) explain(line string) {
	const most = 8
	if command, known := lexicon.Find(p.commands, line); known {
		p.help.setIn(command.Syntax+"    "+translate(command.Help), inkPlain)
	} else {
		p.help.setIn(tr("Nothing checks that a command is safe. Tab completes it, and the up and down keys bring earlier ones back."), inkMuted)
	}
	var chips []fyne.CanvasObject
	candidates := lexicon.Candidates(p.commands, line)
	for _, command := range candidates[:min(most, len(candidates))] {
		chips = append(chips, p.w.chip(command.Name, func() { p.line.put(lexicon.With(line, command.Name)) }))
	}
	if len(candidates) > most {
		chips = append(chips, caption(tr("and %d more", len(candidates)-most)))
	}
	p.suggestions.put(row(gapSmall-2, chips...))
}

func (p *terminalPage) askAndSend() {
	line := strings.TrimSpace(p.line.Text)
	switch loses := lexicon.Loses(p.s.model, line); {
	case line == "" || p.send.Disabled():
	case loses != "":
		p.w.confirm(tr("Send %s?", line), translate(loses)+" "+tr("A backup is taken first."), tr("Back up and send"), func() { p.sendLine(line) })
	default:
		p.sendLine(line)
	}
}

// sendLine sends a line that may change settings as a task, and any other at once.
func (p *terminalPage) sendLine(line string) {
	w, s := p.w, p.s
	var affected []device.Axis
	if inspector, is := s.Controller.(device.Inspector); is {
		affected = inspector.Affects(line)
	}
	if len(affected) > 0 && !w.idle() {
		w.tell(toneCaution, tr("%s may change a setting, and no backup can be taken during a motion. Stop it first.", line))
		return
	}
	var reply string
	p.sending, p.typed = true, append(p.typed, typedLine{word: strings.ToUpper(line[strings.LastIndex(line, " ")+1:]), from: time.Now()})
	answered := func(err error) {
		p.sending, p.typed[len(p.typed)-1].to = false, time.Now()
		switch {
		case err != nil:
			p.reply.setIn(tr("Failed"), inkFault)
			return
		case reply == "":
			p.reply.setIn(tr("Sent; no reply"), inkMuted)
		default:
			p.reply.setIn(tr("Reply: %s", reply), inkPlain)
		}
		p.line.remember(line)
	}
	if len(affected) > 0 {
		w.start(tr("Backing up, and sending %s", line), func(ctx context.Context, progress paramset.Progress) (func(), error) {
			var backup string
			var err error
			reply, backup, err = s.Send(ctx, line, progress)
			catchUp := s.readAgain(affected, backup != "")
			return func() { catchUp(); answered(err) }, err
		})
		return
	}
	w.dismiss()
	w.besideMotions(func(ctx context.Context) (err error) {
		reply, err = s.Controller.Send(ctx, line)
		return err
	}, func(err error) {
		if answered(err); err != nil {
			w.fail(err)
		}
	})
}

func (p *terminalPage) saveLog() {
	w, s := p.w, p.s
	name := s.model.ID() + "-traffic-" + time.Now().Format(time.DateOnly) + ".txt"
	w.saveFile(tr("Save the traffic log"), tr("A text file with all that was sent and received, polling too. Attach it to a bug report."), name, func(path string) error {
		return atomicfile.Write(path, s.options.Traffic.Report(s.connection.Port, s.Controller))
	})
}

// commandEntry is a text field with a history and completion.
type commandEntry struct {
	entry
	complete func(string) string
	history  []string
	recalled int // index in history; its length while a new line is typed
}

func (w *window) commandEntry(complete func(string) string) *commandEntry {
	e := &commandEntry{entry: entry{w: w}, complete: complete}
	e.PlaceHolder, e.Wrapping, e.TextStyle.Monospace = tr("A command, without its framing"), fyne.TextWrap(fyne.TextTruncateClip), true
	e.ExtendBaseWidget(e)
	return e
}

// AcceptsTab lets Tab move the focus on when there is nothing to complete.
func (e *commandEntry) AcceptsTab() bool { return e.Text != "" && e.complete(e.Text) != e.Text }

func (e *commandEntry) TypedKey(event *fyne.KeyEvent) {
	switch event.Name {
	case fyne.KeyTab:
		e.put(e.complete(e.Text))
	case fyne.KeyUp:
		e.recall(e.recalled - 1)
	case fyne.KeyDown:
		e.recall(e.recalled + 1)
	default:
		e.entry.TypedKey(event)
	}
}

func (e *commandEntry) recall(index int) {
	e.recalled = max(0, min(index, len(e.history)))
	e.put(slices.Concat(e.history, []string{""})[e.recalled])
}

func (e *commandEntry) remember(line string) {
	e.history = slices.Compact(append(e.history, line))
	if e.recalled = len(e.history); strings.TrimSpace(e.Text) == line { // but not what has been typed since
		e.SetText("")
	}
}

func (e *commandEntry) put(line string) {
	e.SetText(line)
	e.CursorColumn = len([]rune(line))
	e.w.native.Canvas().Focus(e)
	e.Refresh()
}

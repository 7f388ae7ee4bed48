package gui

// drafter is a page or a panel that holds typing which would go with it.
type drafter interface{ drafts() int }

func oneIf(holds bool) int {
	if holds {
		return 1
	}
	return 0
}

func draftsOf(p page) int {
	if d, is := p.(drafter); is {
		return d.drafts()
	}
	return 0
}

// drafts counts what would be lost if the pages were built anew.
func (w *window) drafts() int {
	count := draftsOf(w.panel) + draftsOf(w.behind)
	for _, p := range w.sidebar.pages {
		count += draftsOf(p)
	}
	return count
}

// unwritten counts the edits that would be lost with the session.
func (w *window) unwritten() int {
	if !w.entered() {
		return w.drafts()
	}
	run := w.session.run
	return w.drafts() + w.session.editCount() + oneIf(run != nil && run.unsaved())
}

// askBeforeLosing goes on at once if there is nothing to lose. Cancel leads back to a panel with a draft.
func (w *window) askBeforeLosing(count int, question, explanation, verb string, proceed func()) {
	if count == 0 {
		proceed()
		return
	}
	behind := w.behind // if this question replaces another
	if draftsOf(w.panel) > 0 {
		behind = w.panel
	}
	w.confirm(question, explanation, verb, func() {
		w.open(nil)
		proceed()
	})
	w.behind = behind
}

func (w *window) askBeforeLosingDrafts(count int, question, verb string, proceed func()) {
	w.askBeforeLosing(count, question, plural(count, "1 draft has not been stored.", "%d drafts have not been stored."), verb, proceed)
}

// leavePanel is for whatever may replace the panel from outside it.
func (w *window) leavePanel(proceed func()) {
	w.askBeforeLosingDrafts(draftsOf(w.panel)+draftsOf(w.behind), tr("Go on and lose what you typed?"), tr("Lose it"), proceed)
}

// askToClose closes the window, unless edits would be lost.
func (w *window) askToClose() {
	edits := w.unwritten()
	if w.document != nil {
		edits += w.document.unsaved()
	}
	w.askBeforeLosing(edits, tr("Close and lose the edits?"),
		plural(edits, "1 edit has been neither written nor saved.", "%d edits have been neither written nor saved."), tr("Close"), w.native.Close)
}

func (w *window) askToDiscard() {
	s := w.session
	edits := s.editCount()
	w.askBeforeLosing(edits, tr("Discard the edits?"),
		plural(edits, "1 edit has not been written to the controller.", "%d edits have not been written to the controller."), tr("Discard"), func() {
			s.discardEdits()
			w.update()
		})
}

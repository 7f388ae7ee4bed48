package gui

import (
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/test"
)

// user works the window on Fyne's test driver, which skips the routing of real
// input. The test's goroutine is the UI thread.
type user struct {
	*window
	t      *testing.T
	posted chan func()
}

// asUser runs a test in simulated time.
func asUser(t *testing.T, test func(*testing.T, *user)) {
	t.Helper()
	synctest.Test(t, func(t *testing.T) { test(t, newUser(t)) })
}

func newUser(t *testing.T) *user {
	u := &user{t: t, posted: make(chan func(), 100)}
	u.window = newWindow(test.NewTempApp(t), t.TempDir(), func(f func()) { u.posted <- f })
	t.Cleanup(func() {
		if err := u.shutDown(); err != nil {
			t.Error(err)
		}
	})
	return u
}

func (u *user) until(what string, reached func() bool) {
	u.t.Helper()
	for giveUp := time.After(3 * time.Minute); !reached(); {
		select {
		case f := <-u.posted:
			f()
		case <-giveUp:
			u.t.Fatalf("waited in vain for %s; the window shows:\n%s", what, wordsOf(u.native.Content()))
		}
	}
}

// walk visits what is visible.
func walk(object fyne.CanvasObject, visit func(fyne.CanvasObject)) {
	if !object.Visible() {
		return
	}
	visit(object)
	switch o := object.(type) {
	case *fyne.Container:
		for _, child := range o.Objects {
			walk(child, visit)
		}
	case *container.Scroll:
		walk(o.Content, visit)
	case *tile:
		walk(o.content, visit)
	}
}

func wordsOf(object fyne.CanvasObject) (words string) {
	walk(object, func(o fyne.CanvasObject) {
		if t, is := o.(*text); is {
			words += t.shown() + "\n"
		}
	})
	return words
}

func (u *user) shows(words string) bool { return strings.Contains(wordsOf(u.native.Content()), words) }

func (u *user) sees(all ...string) {
	u.t.Helper()
	for _, words := range all {
		u.until(words, func() bool { return u.shows(translate(words)) })
	}
}

// taps waits for an enabled button or a tile with that label, and taps the last one.
func (u *user) taps(labels ...string) {
	u.t.Helper()
	for _, label := range labels {
		var found fyne.Tappable
		label = translate(label)
		u.until(label, func() bool {
			walk(u.native.Content(), func(o fyne.CanvasObject) {
				if b, is := o.(*button); is && b.Text == label && !b.Disabled() {
					found = b
				} else if t, is := o.(*tile); is && t.label != nil && t.label.shown() == label {
					found = t
				}
			})
			return found != nil
		})
		found.Tapped(&fyne.PointEvent{})
	}
}

func (u *user) picks(path string) {
	name := u.native.Canvas().Focused().(*entry)
	name.SetText(path)
	name.OnSubmitted(path)
}

func (u *user) edits(name, typed string) {
	page := u.page.(*parametersPage)
	page.search.SetText(name)
	page.rows[page.table.Find(name)].field.SetText(typed)
	page.search.SetText("")
}

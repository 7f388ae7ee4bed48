package gui

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/driver/desktop"
	"fyne.io/fyne/v2/test"

	"stagewright/device/connect"
)

// eachFocusable also visits what is hidden, and the inside of every widget.
func eachFocusable(object fyne.CanvasObject, visit func(fyne.Focusable)) {
	if focusable, is := object.(fyne.Focusable); is {
		visit(focusable)
	}
	var children []fyne.CanvasObject
	switch o := object.(type) {
	case *fyne.Container:
		children = o.Objects
	case fyne.Widget:
		children = test.WidgetRenderer(o).Objects()
	}
	for _, child := range children {
		eachFocusable(child, visit)
	}
}

func (u *user) stopsOnEscape(focusable fyne.Focusable) (stopped bool) {
	keyable, is := focusable.(desktop.Keyable)
	if !is {
		return false
	}
	s := u.session
	s.motions[s.selected] = func(error) { stopped = true }
	defer delete(s.motions, s.selected)
	keyable.KeyDown(&fyne.KeyEvent{Name: fyne.KeyEscape})
	return stopped
}

func TestEveryFocusableWidgetPassesEscOn(t *testing.T) {
	asUser(t, func(t *testing.T, u *user) {
		type sample struct {
			widget fyne.Focusable
			page   string
		}
		samples := map[string]sample{} // one of each type
		visited := map[pageID]bool{}
		visitPages := func() {
			for id, kind := range u.sidebar.kinds {
				if visited[id] {
					continue
				}
				visited[id] = u.entered() // a page may show more with a controller
				u.sidebar.goTo(id)
				u.until("the page "+kind.label, u.idle)
				eachFocusable(u.native.Content(), func(f fyne.Focusable) { samples[fmt.Sprintf("%T", f)] = sample{f, kind.label} })
			}
		}
		visitPages()
		for _, model := range connect.Models() { // each has tools of its own
			if u.entered() {
				u.taps("Disconnect")
			}
			u.until("the port to be free", u.idle)
			u.sidebar.goTo(connectTab)
			u.taps(model.Name())
			u.until(model.Name(), func() bool { return u.entered() && u.idle() })
			visitPages()
		}
		if _, met := samples["*gui.holdButton"]; !met {
			t.Fatalf("the search has missed the jog buttons; it found %v", samples)
		}
		for name, s := range samples {
			if !u.stopsOnEscape(s.widget) {
				t.Errorf("a %s on the page %s swallows Esc; use a widget from controls.go", name, s.page)
			}
		}
	})
}

func TestAHeldKeyActivatesOnce(t *testing.T) {
	asUser(t, func(t *testing.T, u *user) {
		taps := 0
		count := func() { taps++ }
		field := u.entry("")
		u.middle.put(field)
		u.native.Canvas().Focus(field)
		field.OnSubmitted = func(string) { count() }
		for control, keys := range map[desktop.Keyable][]fyne.KeyName{
			u.button("", count): {fyne.KeySpace, fyne.KeySpace, fyne.KeyReturn},
			u.tab("", count):    {fyne.KeySpace, fyne.KeyEnter},
			field:               {fyne.KeyReturn, fyne.KeyReturn, fyne.KeyEnter},
		} {
			for _, key := range keys {
				event := &fyne.KeyEvent{Name: key}
				taps = 0
				control.KeyDown(event)
				for range 3 { // as the desktop driver hands over a press and two repeats
					control.TypedKey(event)
				}
				if control.KeyUp(event); taps != 1 {
					t.Errorf("%s taps a %T %d times", key, control, taps)
				}
			}
		}
	})
}

// The source also shows the panels, and what a page builds only later.
func TestFynesOwnControlsAndDialogsStayOut(t *testing.T) {
	forbidden := regexp.MustCompile(`fyne/v2/dialog|\bwidget\.(New|Show)?` +
		`(Accordion|Button|Calendar|Check|DateEntry|Entry|Form|GridWrap|Hyperlink|List|Menu|ModalPopUp|MultiLineEntry|PasswordEntry|PopUp|Radio|Select|Slider|Table|Toolbar|Tree)` +
		`(Entry|Group|Menu|AtPosition|With\w+)*\b`)
	files, _ := filepath.Glob("*.go")
	wrapped := 0
	for _, file := range files {
		source, err := os.ReadFile(file)
		if err != nil {
			t.Fatal(err)
		}
		switch found := forbidden.FindAllString(string(source), -1); {
		case file == "controls.go":
			wrapped = len(found)
		case found != nil && !strings.HasSuffix(file, "_test.go"):
			t.Errorf("%s uses %q, which would swallow Esc or cover STOP; wrap it in controls.go", file, found)
		}
	}
	if wrapped == 0 {
		t.Error("the search doesn't even find the widgets in controls.go")
	}
}

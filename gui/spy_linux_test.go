package gui

// The tests in internal/windowtest build stagewright with this one file added, to learn
// where the controls are. It only looks. It can use nothing from the other test files.

import (
	"encoding/json"
	"fmt"
	"os"
	"strings"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"

	"stagewright/internal/windowtest"
)

func init() {
	if os.Getenv(windowtest.SpyVariable) != "" {
		go (&spy{ids: map[fyne.Focusable]int{}}).serve()
	}
}

type spy struct {
	canvas     fyne.Canvas
	w          *window
	ids        map[fyne.Focusable]int
	keystrokes int
}

func (s *spy) serve() {
	questions, answers := os.NewFile(windowtest.Questions, "questions"), json.NewEncoder(os.NewFile(windowtest.Answers, "answers"))
	for {
		if _, err := questions.Read(make([]byte, 1)); err != nil {
			return
		}
		seen := make(chan windowtest.View, 1)
		fyne.Do(func() {
			// An animation ticks just after the waiting input has been handled.
			fyne.NewAnimation(time.Nanosecond, func(done float32) {
				if done == 1 {
					seen <- s.look()
				}
			}).Start()
		})
		if answers.Encode(<-seen) != nil {
			return
		}
	}
}

func (s *spy) look() (view windowtest.View) {
	if s.canvas == nil {
		s.canvas = fyne.CurrentApp().Driver().AllWindows()[0].Canvas()
		own := s.canvas.OnTypedKey()
		s.canvas.SetOnTypedKey(func(event *fyne.KeyEvent) {
			if s.keystrokes++; own != nil {
				own(event)
			}
		})
	}
	s.note(&view, s.canvas.Content(), fyne.Position{}, fyne.Position{}, s.canvas.Size())
	if focused := s.canvas.Focused(); focused != nil {
		view.Focus = s.describe(focused)
	}
	w := s.w
	view.Page, view.Covered, view.Keystrokes = w.sidebar.kinds[w.sidebar.tab].label, w.panel != nil, s.keystrokes
	if w.menuBar.isOpen() {
		view.Menu = w.menuBar.menus[w.menuBar.shown].title
	}
	for _, kind := range w.pageKinds() {
		view.Pages = append(view.Pages, kind.label)
	}
	if w.entered() {
		for _, tool := range w.tools() {
			view.Tools = append(view.Tools, tool.label)
		}
	}
	return view
}

// note adds an object and its children. Its parent lies at origin, and the list around it at listAt.
func (s *spy) note(view *windowtest.View, object fyne.CanvasObject, origin, listAt fyne.Position, listSize fyne.Size) {
	if !object.Visible() {
		return
	}
	at := origin.Add(object.Position())
	if _, is := object.(*tabStart); is {
		view.TabStart = len(view.Controls)
	} else if focusable, is := object.(fyne.Focusable); is {
		control, middle := s.describe(focusable), at.AddXY(object.Size().Width/2, object.Size().Height/2)
		const margin = 4
		if middle.Y < listAt.Y+margin {
			control.Beyond = -1
		} else if middle.Y > listAt.Y+listSize.Height-margin {
			control.Beyond = 1
		}
		if control.Beyond != 0 {
			middle = listAt.AddXY(listSize.Width/2, listSize.Height/2)
		}
		control.X, control.Y = s.canvas.PixelCoordinateForPosition(middle)
		view.Controls = append(view.Controls, control)
	}
	switch o := object.(type) {
	case *fyne.Container:
		for _, child := range o.Objects {
			s.note(view, child, at, listAt, listSize)
		}
	case *container.Scroll:
		s.note(view, o.Content, at, at, o.Size())
	case *tile:
		s.w = o.w
		s.note(view, o.content, at, listAt, listSize)
	case *text:
		view.Words += o.content + "\n"
	}
}

func (s *spy) describe(focusable fyne.Focusable) windowtest.Control {
	if s.ids[focusable] == 0 {
		s.ids[focusable] = len(s.ids) + 1
	}
	c := windowtest.Control{ID: s.ids[focusable], Kind: windowtest.Kind(fmt.Sprintf("%T", focusable))}
	if disableable, is := focusable.(fyne.Disableable); is {
		c.Disabled = disableable.Disabled()
	}
	switch o := focusable.(type) {
	case *holdButton:
		c.Kind = windowtest.HoldButton
	case *menuTitle:
		c.Kind, c.Label = windowtest.MenuTitle, o.Text
	case interface{ self() *button }:
		c.Kind, c.Label = windowtest.Button, o.self().Text
		if icon := o.self().Icon; c.Label == "" && icon != nil {
			c.Label = strings.TrimPrefix(icon.Name(), "foreground_")
		}
	case *slider:
		c.Kind = windowtest.Slider
	case *entry:
		c.Kind, c.Label, c.Text = windowtest.Field, o.PlaceHolder, o.Text
	case *tile:
		if c.Kind, c.Selected = windowtest.Button, o.selected; o.label != nil {
			c.Label = o.label.content
		}
	}
	return c
}

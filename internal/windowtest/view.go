// Package windowtest tests the window on an X server, with real mouse and key events.
// docs/window-tests.md says what that proves.
//
// This file is what the tests share with their spy in the window, gui/spy_linux_test.go.
package windowtest

// SpyVariable wakes the spy if it is set in the environment. It answers each byte on
// the file descriptor Questions with a View, as JSON, on Answers.
const SpyVariable = "STAGEWRIGHT_TEST_SPY"

// The spy's file descriptors.
const (
	Questions = 3
	Answers   = 4
)

// View is what the window shows.
type View struct {
	Words        string    // every text, a line each
	Controls     []Control // in the order of Tab
	TabStart     int       // the index of the control that Tab goes to from nowhere
	Menu         string    // the title of the one that is open
	Focus        Control   // the zero value if none has it
	Page         string
	Covered      bool     // by a panel
	Pages, Tools []string // the labels of all that there are
	Keystrokes   int      // presses and repeats so far, while no control had the focus
}

// Kind is a sort of control.
type Kind string

// The kinds that the tests look for.
const (
	Button     Kind = "button" // or a tile
	HoldButton Kind = "hold button"
	Field      Kind = "field"
	Slider     Kind = "slider"
	MenuTitle  Kind = "menu"
)

// Control is a widget that can take the focus.
type Control struct {
	ID       int // from 1, and never given out twice
	Kind     Kind
	Label    string // or else a button's icon, or a field's placeholder
	Text     string // in a field
	Disabled bool
	Selected bool

	// X and Y are its middle in pixels. If it is scrolled out of sight they are the
	// list's, and Beyond is -1 for above and 1 for below.
	X, Y, Beyond int
}

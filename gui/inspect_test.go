package gui

import (
	"flag"
	"fmt"
	"image/png"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"sync"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/test"
	"fyne.io/fyne/v2/theme"
	"github.com/BurntSushi/toml"

	"stagewright/assets"
	"stagewright/internal/settings"
)

var (
	picturesFolder = flag.String("pictures", "", "save a picture of each stop of the tour in this folder")
	picturesScale  = flag.Float64("scale", 1, "pixels to a unit in the pictures")
	picturesDark   = flag.Bool("dark", false, "take the pictures in the dark theme")
)

// smallest is the window on a screen of 1280x720.
var smallest = fyne.NewSize(1240, 680)

// tourist is a user who looks closely.
type tourist struct {
	*user
	name  string
	stops int
	told  map[string]bool
}

func (u *user) startTour(language, name string) *tourist {
	setLanguage(language)
	u.t.Cleanup(func() { setLanguage("en") })
	u.window = newWindow(fyne.CurrentApp(), u.home, u.onUIThread)
	if u.remembered.Theme = settings.Light; *picturesDark {
		u.remembered.Theme = settings.Dark
	}
	u.applyTheme()
	u.native.Resize(smallest)
	u.native.Canvas().(test.WindowlessCanvas).SetScale(float32(*picturesScale))
	return &tourist{user: u, name: language + "-" + name, told: map[string]bool{}}
}

func (u *user) waits(span time.Duration) {
	end := time.Now().Add(span)
	time.AfterFunc(span, func() { u.posted <- func() {} })
	u.until("time to pass", func() bool { return !time.Now().Before(end) })
}

// looksAt waits for the page to come to rest, and fails on what is clipped or left in English.
func (u *tourist) looksAt(stop string) {
	u.t.Helper()
	u.waits(time.Second)
	if stop != "setup question" {
		u.until(stop, u.idle)
	}
	u.update()
	content := u.native.Content()
	for range 3 { // as frames do: a wrapped text knows its height only after a layout
		content.Resize(smallest)
		settle(content)
	}
	complain := func(format string, args ...any) {
		if complaint := fmt.Sprintf(format, args...); !u.told[complaint] {
			u.told[complaint] = true
			u.t.Errorf("%s: %s", stop, complaint)
		}
	}
	if least := content.MinSize(); least.Width > smallest.Width || least.Height > smallest.Height {
		complain("it needs %v", least)
	}
	inspect(content, complain)
	if u.stops++; *picturesFolder != "" {
		u.takesPicture(fmt.Sprintf("%s-%02d-%s.png", u.name, u.stops, strings.ReplaceAll(stop, " ", "-")))
	}
}

func (u *tourist) takesPicture(name string) {
	file, err := os.Create(filepath.Join(*picturesFolder, name))
	if err == nil {
		err = png.Encode(file, u.native.Canvas().Capture())
	}
	if err == nil {
		err = file.Close()
	}
	if err != nil {
		u.t.Fatal(err)
	}
}

// settle lays out from the inside what has changed its least size. The test driver leaves that out.
func settle(object fyne.CanvasObject) {
	if !object.Visible() {
		return
	}
	switch o := object.(type) {
	case *container.Scroll:
		settle(o.Content)
		o.Content.Resize(fyne.NewSize(o.Size().Width, max(o.Size().Height, o.Content.MinSize().Height)))
	case *text:
	case fyne.Widget:
		renderer := test.WidgetRenderer(o)
		for _, child := range renderer.Objects() {
			settle(child)
		}
		renderer.Layout(o.Size())
	case *fyne.Container:
		for _, child := range o.Objects {
			settle(child)
		}
		if o.Layout != nil {
			o.Layout.Layout(o.Objects, o.Size())
		}
	}
}

func inspect(object fyne.CanvasObject, complain func(string, ...any)) {
	if !object.Visible() {
		return
	}
	var children []fyne.CanvasObject
	switch o := object.(type) {
	case *text:
		if size := o.Size(); o.fit == shortens && o.width(o.shown()) > size.Width && !o.asIs {
			complain("%q is cut off at %.0f of %.0f", o.shown(), size.Width, o.width(o.shown()))
		}
		if !o.asIs {
			checkLanguage(o.shown(), complain)
		}
		return
	case *canvas.Text:
		checkLanguage(o.Text, complain)
	case *chart:
		for _, plot := range o.plots {
			checkLanguage(plot.Title+" "+plot.X.Label+" "+plot.Y.Label+" "+plot.Y.Unit, complain)
			for _, series := range plot.Series {
				checkLanguage(series.Label, complain)
			}
		}
	case *entry:
		checkLanguage(o.PlaceHolder, complain)
		if o.Text == "" && fyne.MeasureText(o.PlaceHolder, theme.TextSize(), o.TextStyle).Width > o.Size().Width-2*theme.InnerPadding() {
			complain("the hint %q is cut off", o.PlaceHolder)
		}
	case *container.Scroll:
		if need := o.Content.MinSize().Width; o.Direction == container.ScrollVerticalOnly && need > o.Size().Width+1 {
			complain("a list needs a width of %.0f and has %.0f: %.80q", need, o.Size().Width, wordsOf(o.Content))
		}
		children = []fyne.CanvasObject{o.Content}
	case *fyne.Container:
		children = o.Objects
		if l, is := o.Layout.(*line); is && !l.vertical {
			for _, c := range l.cells {
				if over := c.Position().X + c.Size().Width - o.Size().Width; c.Visible() && over > 1 {
					complain("%.80q stands out by %.0f", allWordsOf(c.CanvasObject), over)
				}
				if need := c.MinSize().Width; c.Visible() && c.fixed > 0 && need > c.fixed+1 {
					complain("a column of %.0f is pushed to %.0f by %.80q", c.fixed, need, allWordsOf(c.CanvasObject))
				}
			}
		}
	case fyne.Widget:
		children = test.WidgetRenderer(o).Objects()
	}
	for _, child := range children {
		inspect(child, complain)
	}
}

func allWordsOf(object fyne.CanvasObject) string {
	words := wordsOf(object)
	walk(object, func(o fyne.CanvasObject) {
		if b, is := o.(*button); is {
			words += b.Text + "\n"
		}
	})
	return words
}

var (
	wordInText  = regexp.MustCompile(`\pL*\p{Ll}{2}\pL*`)
	notAWord    = regexp.MustCompile(`\S*[/_\\]\S{3,}|\S+\.(toml|owd|csv|py)|sim:\w+`)
	withAPoint  = regexp.MustCompile(`(^|[ (])-?\d+\.\d+( |$|°)`)
	englishOnly = sync.OnceValue(func() map[string]bool {
		words, translated := map[string]bool{}, ""
		files, _ := fs.Glob(assets.Translations, "translations/de/*")
		for _, name := range files {
			var file struct{ Texts, Composed map[string]string }
			_, _ = toml.DecodeFS(assets.Translations, name, &file) // internal/locale tests the files
			for _, table := range []map[string]string{file.Texts, file.Composed} {
				for from, to := range table {
					for _, word := range wordInText.FindAllString(strings.ToLower(from), -1) {
						words[word] = true
					}
					translated += to + " "
				}
			}
		}
		for _, word := range wordInText.FindAllString(strings.ToLower(translated), -1) {
			delete(words, word)
		}
		return words
	})
)

// checkLanguage finds words that the catalogue has only on its English side.
func checkLanguage(shown string, complain func(string, ...any)) {
	if speech().Language() != "de" {
		return
	}
	words := wordInText.FindAllString(notAWord.ReplaceAllString(shown, ""), -1)
	if slices.ContainsFunc(words, func(word string) bool { return englishOnly()[strings.ToLower(word)] }) {
		complain("%q has English in it", shown)
	}
	if withAPoint.MatchString(shown) {
		complain("%q has a decimal point", shown)
	}
}

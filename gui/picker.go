package gui

import (
	"cmp"
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/theme"

	"stagewright/internal/home"
	"stagewright/internal/locale"
)

// picker chooses a file inside the page. Fyne's own dialog would cover STOP, and
// when saving it empties the chosen file before anything can be checked.
type picker struct {
	w         *window
	saving    bool
	extension string // of the suggested name
	chosen    func(path string)

	folder string
	where  *text
	list   slot
	name   *entry
}

// saveFile asks for a name, and runs write off the UI thread.
func (w *window) saveFile(question, explanation, suggested string, write func(path string) error) {
	w.pickFile(question, explanation, suggested, func(path string) {
		w.quietly(func() func() {
			err := write(path)
			return func() {
				if err != nil {
					w.fail(err)
					return
				}
				w.closePanel()
				w.tell(toneDone, tr("Saved as %s.", locale.Verbatim(path)))
			}
		})
	})
}

// pickFile offers to save under the suggested name, or, if that is empty, to open.
func (w *window) pickFile(question, explanation, suggested string, chosen func(path string)) {
	p := &picker{
		w: w, saving: suggested != "", extension: filepath.Ext(suggested), chosen: chosen,
		where: verbatim("").shortened(), list: newSlot(), name: w.entry(tr("File name, or a whole path")),
	}
	verb := tr("Open")
	if p.saving {
		verb = tr("Save")
	}
	p.name.SetText(suggested)
	p.name.OnSubmitted = func(string) { p.submit() }
	place := row(gapSmall,
		w.button("", func() { p.browse(filepath.Dir(p.folder)) }).with(theme.MoveUpIcon()),
		w.button("", func() { p.browse(expandHome("~")) }).with(theme.HomeIcon()),
		grow(padded(gapSmall, 0, p.where)))
	w.open(w.newPanel(question, explanation, column(gapSmall+2, place, grow(p.list.Container), p.name),
		w.button(tr("Cancel"), w.closePanel), w.button(verb, p.submit).primary()))
	w.native.Canvas().Focus(p.name)
	p.folder = cmp.Or(w.lastFolder, home.StartFolder())
	p.browse(p.folder)
}

func expandHome(path string) string {
	if users, err := os.UserHomeDir(); err == nil && (path == "~" || strings.HasPrefix(path, "~/")) {
		return users + path[1:]
	}
	return path
}

func (p *picker) browse(folder string) {
	p.w.quietly(func() func() {
		folder, notAbsolute := filepath.Abs(folder)
		folders, files, err := listFolder(folder)
		if err = errors.Join(notAbsolute, err); err != nil {
			return func() {
				if p.where.content == "" && folder != filepath.Dir(folder) { // the last folder is gone
					p.browse(filepath.Dir(folder))
					return
				}
				p.w.fail(err)
			}
		}
		return func() { p.show(folder, folders, files) }
	})
}

func listFolder(folder string) (folders, files []string, err error) {
	entries, err := os.ReadDir(folder)
	for _, entry := range entries {
		switch info, err := os.Stat(filepath.Join(folder, entry.Name())); { // through links
		case err != nil || strings.HasPrefix(entry.Name(), "."):
		case info.IsDir():
			folders = append(folders, entry.Name())
		default:
			files = append(files, entry.Name())
		}
	}
	alphabetically := func(a, b string) int { return strings.Compare(strings.ToLower(a), strings.ToLower(b)) }
	slices.SortFunc(folders, alphabetically)
	slices.SortFunc(files, alphabetically)
	return folders, files, err
}

func (p *picker) show(folder string, folders, files []string) {
	const mostRows = 300
	p.folder = folder
	p.where.set(folder)
	var rows []fyne.CanvasObject
	drives := home.OtherDrives(folder)
	for _, top := range drives {
		rows = append(rows, p.w.nameTile(theme.StorageIcon(), top, func() { p.browse(top) }))
	}
	for _, name := range folders[:min(len(folders), mostRows)] {
		rows = append(rows, p.w.nameTile(theme.FolderIcon(), name, func() { p.browse(filepath.Join(folder, name)) }))
	}
	var selected *tile
	for _, name := range files[:min(len(files), mostRows)] {
		var t *tile
		t = p.w.nameTile(theme.FileIcon(), name, func() {
			if t == selected && p.name.Text == name { // the second click of a double click
				p.submit()
				return
			}
			if selected != nil {
				selected.choose(false)
			}
			selected = t
			t.choose(true)
			p.name.SetText(name)
		})
		rows = append(rows, t)
	}
	switch more := len(drives) + len(folders) + len(files) - len(rows); {
	case len(rows) == 0:
		rows = append(rows, paragraph(tr("This folder is empty.")))
	case more > 0:
		rows = append(rows, paragraph(tr("And %d more. Type the name below.", more)))
	}
	p.list.put(scrollingCard(column(0, rows...)))
}

func (p *picker) submit() {
	w, path := p.w, expandHome(home.TypedPath(strings.TrimSpace(p.name.Text)))
	if path == "" {
		w.tell(toneCaution, tr("Choose a file, or type its name."))
		return
	}
	if !filepath.IsAbs(path) {
		path = filepath.Join(p.folder, path)
	}
	w.quietly(func() func() {
		if info, err := os.Stat(path); err == nil && info.IsDir() {
			return func() {
				p.name.SetText("")
				p.browse(path)
			}
		}
		if p.saving && filepath.Ext(path) == "" {
			path += p.extension
		}
		_, err := os.Stat(path)
		return func() {
			w.lastFolder = filepath.Dir(path)
			if p.saving && err == nil {
				w.tell(toneCaution, tr("%s exists already.", locale.Verbatim(filepath.Base(path))), w.button(tr("Replace it"), func() { p.chosen(path) }))
				return
			}
			p.chosen(path)
		}
	})
}

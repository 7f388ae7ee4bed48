package paramset

import (
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/BurntSushi/toml"

	"stagewright/internal/atomicfile"
	"stagewright/internal/fault"
	"stagewright/internal/textfile"
)

const (
	// backupTime is UTC, sorts by name, and is a valid file name on Windows.
	backupTime = "2006-01-02T150405.000Z"
	noteFormat = 1

	// A backup is pruned only once it is both this old and this far down the list.
	keptAge   = 90 * 24 * time.Hour
	keptCount = 200

	// causeOutside is the one cause that is no write of ours.
	causeOutside = "outside"
)

// Backup is an automatic backup: an ordinary parameter set with the values from before a write.
type Backup struct {
	Path string
	Time time.Time
	// Cause is "edit", "import", "setup", "copy", "load", "send", "power-up", "restore" or "undo";
	// or "outside" for how we had left a controller that something else has changed.
	Cause string
	ID    string // short, and the same for ever
	Name  string // given by the user; a named backup is never pruned
	// CutOff says that the write after it did not get to its end.
	CutOff bool

	changes string // packed, so that backups can be compared
	undoes  string // the ID that an undo went back to
	noted   bool   // it has a note beside it
}

// Changed is one value of a write, in words.
type Changed struct {
	Where string `toml:"where"` // "axis 1" or "controller"
	Name  string `toml:"name"`  // the parameter, "stage", or a SequenceName
	Old   string `toml:"old"`
	New   string `toml:"new"`
}

// Changes lists what the write after it changed, or was to change.
func (k Backup) Changes() (changes []Changed) {
	_ = json.Unmarshal([]byte(k.changes), &changes) // "" leaves none
	return changes
}

func packed(changes []Changed) string {
	if len(changes) == 0 {
		return ""
	}
	text, _ := json.Marshal(changes) // strings cannot fail
	return string(text)
}

// note is the file beside a backup. The backup itself stays a plain parameter set.
type note struct {
	Format  int       `toml:"format"`
	Name    string    `toml:"name,omitempty"`
	CutOff  bool      `toml:"cut_off,omitempty"`
	Undoes  string    `toml:"undoes,omitempty"`
	Changes []Changed `toml:"change,omitempty"`
}

func (b Bench) backupFolder() string { return filepath.Join(b.Folder, "backups") }

func (k Backup) notePath() string { return strings.TrimSuffix(k.Path, ".toml") + ".note" }

func (k Backup) writeNote() error {
	data, err := toml.Marshal(note{noteFormat, k.Name, k.CutOff, k.undoes, k.Changes()})
	if err != nil {
		return err
	}
	return atomicfile.WriteWithFolders(k.notePath(), data)
}

// readNote leaves a backup bare if its note is missing, damaged or newer. It is then never pruned.
func (k *Backup) readNote() {
	var n note
	if _, err := toml.DecodeFile(k.notePath(), &n); err == nil && n.Format == noteFormat {
		k.Name, k.CutOff, k.undoes, k.changes, k.noted = textfile.OneLine(n.Name), n.CutOff, n.Undoes, packed(n.Changes), true
	}
}

// amend changes the note as it is now: another copy of the program may have changed it since k was listed.
func (k Backup) amend(change func(*Backup)) (Backup, error) {
	unlock, err := atomicfile.LockFolder(filepath.Dir(filepath.Dir(k.Path)))
	if err != nil {
		return k, err
	}
	defer unlock()
	if _, err := os.Stat(k.Path); errors.Is(err, fs.ErrNotExist) {
		return k, fmt.Errorf("the backup %s has been deleted in the meantime; look at the history again", k.ID)
	}
	k.readNote()
	change(&k)
	return k, k.writeNote()
}

func (b Bench) backupAt(when time.Time, cause string) Backup {
	name := when.UTC().Format(backupTime) + "_" + cause + ".toml"
	return Backup{Path: filepath.Join(b.backupFolder(), name), Time: when, Cause: cause, ID: fmt.Sprintf("%.3x", sha256.Sum256([]byte(name)))}
}

func (p *Plan) backup() Backup {
	backup := Backup{Cause: p.cause, changes: packed(p.before.changed(p.Parts))}
	if p.cause == "undo" {
		backup.undoes = p.restores.ID
	}
	return backup
}

func (s *Set) changed(parts []Part) (changes []Changed) {
	for _, part := range parts {
		if part.NewStage {
			changes = append(changes, Changed{part.Axis.String(), "stage", stageText(s.Sections[part.Axis].Stage), stageText(part.After.Stage)})
		}
		changes = append(changes, changedValues(part)...)
	}
	return changes
}

func changedValues(part Part) []Changed {
	changes := changedSequences(part)
	for _, c := range part.Changes {
		if !c.Implied {
			changes = append(changes, Changed{part.Axis.String(), c.New.Parameter.Name, c.Old.Text, c.New.Text})
		}
	}
	return changes
}

// backUp stores a set with the cause and the changes of about. A write counts as cut off until finish.
func (b Bench) backUp(before *Set, about Backup) (Backup, error) {
	backup, err := b.store(before, about)
	if err != nil {
		return backup, fmt.Errorf("nothing was written, since the backup could not be stored: %w", err)
	}
	return backup, nil
}

func (b Bench) store(before *Set, about Backup) (Backup, error) {
	unlock, err := atomicfile.LockFolder(b.Folder) // another copy of the program must not choose the same time
	if err != nil {
		return Backup{}, err
	}
	defer unlock()
	existing, err := b.listBackups()
	if err != nil {
		return Backup{}, err
	}
	when := time.Now().Truncate(time.Millisecond)
	if len(existing) > 0 && !when.After(existing[0].Time) { // undo goes by the order, also if the clock has been set back
		when = existing[0].Time.Add(time.Millisecond)
	}
	backup := b.backupAt(when, about.Cause)
	backup.changes, backup.undoes, backup.CutOff = about.changes, about.undoes, about.Cause != causeOutside
	if err := backup.writeNote(); err != nil {
		return backup, err
	}
	if err := atomicfile.Write(backup.Path, encodeTOML(before)); err != nil {
		_ = os.Remove(backup.notePath())
		return backup, err
	}
	prune(existing)
	return backup, nil
}

// finish notes that the write got to its end. If that fails, the entry only looks cut off.
func (b Bench) finish(backup Backup, parts []Part) {
	_, _ = backup.amend(func(k *Backup) {
		if k.CutOff = false; k.changes == "" {
			var changes []Changed
			for _, part := range parts {
				changes = append(changes, changedValues(part)...)
			}
			k.changes = packed(changes)
		}
	})
}

// prune spares the very first backup, which is the controller as it was found.
func prune(newestFirst []Backup) {
	for i := keptCount - 1; i < len(newestFirst)-1; i++ { // one newer has just been stored
		backup := newestFirst[i]
		if time.Since(backup.Time) <= keptAge {
			continue
		}
		if backup.readNote(); backup.noted && backup.Name == "" && os.Remove(backup.Path) == nil {
			_ = os.Remove(backup.notePath()) // a note alone is never listed
		}
	}
}

// Backups lists this unit's automatic backups, newest first.
func (b Bench) Backups() ([]Backup, error) {
	backups, err := b.listBackups()
	for i := range backups {
		backups[i].readNote()
	}
	return backups, err
}

func (b Bench) listBackups() ([]Backup, error) {
	entries, err := os.ReadDir(b.backupFolder())
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, fmt.Errorf("%w; set STAGEWRIGHT_HOME to a folder that you may write to", err)
	}
	var backups []Backup
	for _, entry := range slices.Backward(entries) {
		name, isSet := strings.CutSuffix(entry.Name(), ".toml")
		stamp, cause, _ := strings.Cut(name, "_")
		if when, err := time.Parse(backupTime, stamp); isSet && err == nil {
			backup := b.backupAt(when, cause)
			backup.Path = filepath.Join(b.backupFolder(), entry.Name())
			backups = append(backups, backup)
		}
	}
	return backups, nil
}

// FindBackup returns the backup with that ID, or else the newest of that name.
func (b Bench) FindBackup(idOrName string) (Backup, error) {
	backups, err := b.Backups()
	if err != nil {
		return Backup{}, err
	}
	for _, label := range []func(Backup) string{func(k Backup) string { return k.ID }, func(k Backup) string { return k.Name }} {
		if i := slices.IndexFunc(backups, func(k Backup) bool { return idOrName != "" && strings.EqualFold(label(k), idOrName) }); i >= 0 {
			return backups[i], nil
		}
	}
	return Backup{}, fault.Inputf("this controller has no backup with the ID or name %q; the history lists them", idOrName)
}

// Summary names what was changed, in one line.
func (k Backup) Summary() string {
	const mostNames = 6
	var text strings.Builder
	changes := k.Changes()
	for i, change := range changes {
		switch {
		case i == mostNames:
			return fmt.Sprintf("%s and %d more", &text, len(changes)-i)
		case i == 0:
			text.WriteString(change.Where + ": ")
		case change.Where != changes[i-1].Where:
			text.WriteString("; " + change.Where + ": ")
		default:
			text.WriteString(", ")
		}
		_, isSequence := sequenceKey(change.Name)
		if text.WriteString(change.Name); len(changes) == 1 && change.Name != "stage" && !isSequence {
			fmt.Fprintf(&text, " from %s to %s", change.Old, change.New)
		}
	}
	return text.String()
}

// Rename gives a backup a name, or with "" takes it away.
func (k Backup) Rename(name string) (Backup, error) {
	return k.amend(func(k *Backup) { k.Name = textfile.OneLine(name) })
}

package paramset

import (
	"fmt"
	"os"
	"strconv"
	"testing"
	"testing/synctest"
	"time"

	"stagewright/device"
	"stagewright/device/ps3x"
	"stagewright/internal/atomicfile"
	"stagewright/internal/childtest"
)

// unplugged is a controller of which only the model is known.
type unplugged struct{ device.Controller }

func (unplugged) Model() device.Model { return ps3x.Models()[0] }

func speedSet(axis device.Axis, speed int) *Set {
	return &Set{Model: unplugged{}.Model(), Sections: map[device.Axis]Section{axis: {Values: device.Values{"PVEL": device.Raw(speed)}}}}
}

// plantBackup stores a backup of any time.
func (b Bench) plantBackup(t *testing.T, when time.Time) Backup {
	backup := b.backupAt(when, "edit")
	done(t, os.MkdirAll(b.backupFolder(), 0o755))
	done(t, os.WriteFile(backup.notePath(), []byte("format = 1\n"), 0o600))
	done(t, os.WriteFile(backup.Path, encodeTOML(speedSet(3, 1)), 0o600))
	return backup
}

// asCopy returns the bench and the axis of a child of childtest.Together, once it may start.
func asCopy() (b Bench, axis device.Axis, isChild bool) {
	arguments := childtest.Arguments()
	if arguments == nil {
		return b, 0, false
	}
	childtest.Pause()
	return Bench{unplugged{}, arguments[1]}, device.Axis(must(strconv.Atoi(arguments[0]))), true
}

func TestTwoCopiesKeepEveryBackupOfTheSameMillisecond(t *testing.T) {
	const each = 25
	if b, axis, isChild := asCopy(); isChild {
		for i := 1; i <= each; i++ {
			backup := must(b.backUp(speedSet(axis, i), Backup{Cause: "edit"}))
			must(backup.Rename(fmt.Sprint(axis, " ", i)))
			b.finish(backup, nil)
		}
		return
	}
	b := Bench{unplugged{}, t.TempDir()}
	for i := range keptCount { // so that both prune
		b.plantBackup(t, time.Now().Add(-2*keptAge+time.Duration(i)*time.Hour))
	}
	b.plantBackup(t, time.Now().Add(time.Hour)) // so that both want the millisecond after it
	childtest.Together(t, b.Folder, "1", "2")

	backups, next := must(b.Backups()), map[device.Axis]int{1: each, 2: each}
	if files := must(os.ReadDir(b.backupFolder())); len(backups) != keptCount+1 || len(files) != 2*len(backups) {
		t.Errorf("got %d backups in %d files, want the newest 200 and the first, each with its note", len(backups), len(files))
	}
	for _, backup := range backups[:2*each] {
		set := must(ReadFile(backup.Path, nil))
		axis := set.Axes()[0]
		if speed := int(set.Sections[axis].Values["PVEL"]); speed != next[axis] || backup.Name != fmt.Sprint(axis, " ", speed) || backup.CutOff {
			t.Fatalf("%+v holds %d for %v, want %d", backup, speed, axis, next[axis])
		}
		next[axis]--
	}
}

func TestTwoCopiesKeepEachOthersAxisOnRecord(t *testing.T) {
	b, axis, isChild := asCopy()
	if !isChild {
		childtest.Together(t, t.TempDir(), "1", "2")
		return
	}
	for i := 1; i <= 100; i++ {
		if was := b.left()[axis].Values["PVEL"]; int(was) != i-1 {
			t.Fatalf("%v was left at %d, and is on record with %d", axis, i-1, was)
		}
		b.noteLeft(speedSet(axis, i))
	}
}

func TestANameFromAnOldListingChangesOnlyTheName(t *testing.T) {
	b := Bench{unplugged{}, t.TempDir()}
	backup := must(b.backUp(speedSet(1, 1), Backup{Cause: "edit"}))
	listed := must(b.Backups())[0]
	b.finish(backup, nil)
	must(listed.Rename("good"))
	if now := must(b.Backups())[0]; now.Name != "good" || now.CutOff {
		t.Errorf("got %+v", now)
	}
	done(t, os.Remove(backup.Path))
	if _, err := listed.Rename("gone"); err == nil {
		t.Error("a backup that has been pruned was named")
	}
}

func TestANameWaitsForTheCopyThatPrunes(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		b := Bench{unplugged{}, t.TempDir()}
		backup, unlock := b.plantBackup(t, time.Now()), must(atomicfile.LockFolder(b.Folder))
		time.AfterFunc(time.Second, func() {
			_ = os.Remove(backup.Path)
			unlock()
		})
		if _, err := backup.Rename("safe"); err == nil {
			t.Error("the backup was named, and then pruned")
		}
		time.Sleep(time.Second)
	})
}

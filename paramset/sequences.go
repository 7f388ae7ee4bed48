package paramset

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"stagewright/device"
	"stagewright/internal/fault"
	"stagewright/internal/tomlfile"
)

// SequenceChange is one stored sequence before and after, or on the left and on the right.
type SequenceChange struct {
	Number   int
	Old, New string // "" is an empty sequence
}

// SequenceName is what a sequence goes by beside the parameters' names.
func SequenceName(number int) string { return sequencePrefix + strconv.Itoa(number) }

const sequencePrefix = "sequence "

// sequenceCount is 0 where there are none.
func sequenceCount(model device.Model, axis device.Axis) int {
	if sequencer, is := model.(device.Sequencer); is && axis != device.Global {
		return sequencer.SequenceRules().Count
	}
	return 0
}

func numbers(sequences device.Sequences) []int { return slices.Sorted(maps.Keys(sequences)) }

// overlaid returns a copy of held with the changes laid over it.
func overlaid(held, changes device.Sequences) device.Sequences {
	if held == nil && len(changes) == 0 {
		return nil
	}
	merged := device.Sequences{}
	maps.Copy(merged, held)
	maps.Copy(merged, changes)
	return merged
}

// sequencesBetween lists those that both sides know, and that differ.
func sequencesBetween(before, after device.Sequences) (changes []SequenceChange) {
	for _, number := range numbers(after) {
		if old, known := before[number]; known && old != after[number] {
			changes = append(changes, SequenceChange{number, old, after[number]})
		}
	}
	return changes
}

// readSequences leaves out those that a busy axis keeps to itself; Set.Missing names them.
func (b Bench) readSequences(ctx context.Context, axis device.Axis, step func()) (sequences device.Sequences, err error) {
	store, has := b.Controller.(device.SequenceStore)
	for number := 0; has && number < sequenceCount(b.Controller.Model(), axis); number++ {
		switch text, err := store.ReadSequence(ctx, axis, number); {
		case err == nil:
			sequences = overlaid(sequences, device.Sequences{number: text})
		case !errors.Is(err, device.ErrNotListed):
			return nil, err
		}
		step()
	}
	return sequences, nil
}

// PlanSequences reads an axis, and plans to store the texts as its sequences. An empty text erases one.
func (b Bench) PlanSequences(ctx context.Context, axis device.Axis, texts device.Sequences, progress Progress) (*Plan, error) {
	count := sequenceCount(b.Controller.Model(), axis)
	if count == 0 {
		return nil, fault.Inputf("the %s stores no sequences", b.Controller.Model().Name())
	}
	for number := range texts {
		if number < 0 || number >= count {
			return nil, fault.Inputf("there is no sequence %d; they go from 0 to %d", number, count-1)
		}
	}
	before, err := b.Snapshot(ctx, []device.Axis{axis}, progress)
	if err != nil {
		return nil, err
	}
	return PlanSection(before, axis, Section{Sequences: texts}, "edit"), nil
}

// origin is where a plan's sequences come from.
type origin int

const (
	fromOutside origin = iota
	fromBackup         // the controller has held them, so a fault in them is no reason to lose them
)

// planSequences adds the offered sequences to a part whose values are planned, and warns of
// what the axis will then do at power-up.
func (part *Part) planSequences(offered Section, from origin) {
	sequencer, is := part.After.Model.(device.Sequencer)
	if !is || part.Axis == device.Global {
		return
	}
	for _, number := range numbers(offered.Sequences) {
		part.planSequence(sequencer, number, offered.Sequences[number], from)
	}
	choice := sequencer.SequenceRules().PowerUp
	_, written := part.writes[choice]
	if len(part.Sequences) == 0 && !written {
		return
	}
	// A unit that has lost its sequences has lost the choice too, and cannot be asked for it.
	if _, named := offered.Values[choice]; named && !written {
		part.repeatPowerUp(sequencer.SequenceRules())
	}
	inForce := part.After.Values
	for _, change := range part.Changes {
		if change.New.Parameter.Name == choice && !sequencer.SequenceRules().Chosen(change.New.Raw) { // then the old one stays
			inForce = inForce.With(device.Values{choice: change.Old.Raw})
		}
	}
	part.Findings = append(part.Findings, sequencer.CheckPowerUp(part.After.Sequences, inForce)...)
}

func (part *Part) planSequence(sequencer device.Sequencer, number int, text string, from origin) {
	name, draft := SequenceName(number), sequencer.CheckSequence(text)
	old, known := part.After.Sequences[number]
	if !known {
		part.Findings = append(part.Findings, device.Finding{Severity: device.Refusal, Name: name, Text: name + " could not be read for the backup; stop the axis first"})
		return
	}
	if draft.Text == old || text == old {
		return
	}
	for _, f := range draft.Findings {
		if f.Name, f.Text = name, name+": "+f.Text; f.Severity == device.Refusal && from == fromBackup && draft.Storable {
			f.Severity = device.Warning
		}
		part.Findings = append(part.Findings, f)
	}
	part.Sequences = append(part.Sequences, SequenceChange{number, old, draft.Text})
	part.After.Sequences = overlaid(part.After.Sequences, device.Sequences{number: draft.Text})
}

// repeatPowerUp has a known power-up choice written, though it seems to hold already.
func (part *Part) repeatPowerUp(rules device.SequenceRules) {
	value, held := part.After.Values[rules.PowerUp]
	if !held || !rules.Chosen(value) {
		return
	}
	reading := part.After.Reading(part.After.Model.Table().Find(rules.PowerUp))
	part.writes[rules.PowerUp], part.Changes = value, append(part.Changes, Change{Old: reading, New: reading})
	part.note("%s is sent again, since the controller cannot be asked whether it still holds.", rules.PowerUp)
}

// planPowerUp is planSequences for edits. A power-up choice among them is always written.
func (part *Part) planPowerUp(held View, wanted device.Values) {
	if sequencer, is := held.Model.(device.Sequencer); is {
		rules := sequencer.SequenceRules()
		if value, edited := wanted[rules.PowerUp]; edited && value == held.Values[rules.PowerUp] {
			part.repeatPowerUp(rules)
		}
		part.planSequences(Section{}, fromOutside)
	}
}

func (b Bench) writeSequences(ctx context.Context, part Part, arrived func(SequenceChange)) error {
	store, has := b.Controller.(device.SequenceStore)
	for _, change := range part.Sequences {
		if !has {
			return fault.Inputf("the %s stores no sequences", b.Controller.Model().Name())
		}
		if err := store.WriteSequence(ctx, part.Axis, change.Number, change.Old, change.New); err != nil {
			return err
		}
		arrived(change)
	}
	return nil
}

func changedSequences(part Part) (changes []Changed) {
	shown := func(text string) string {
		if text == "" {
			return "empty"
		}
		return text
	}
	for _, c := range part.Sequences {
		changes = append(changes, Changed{part.Axis.String(), SequenceName(c.Number), shown(c.Old), shown(c.New)})
	}
	return changes
}

// droppedSequences tells of the sequences that another model has no use for.
func droppedSequences(from View, to device.Model) (carried []Carried) {
	for _, number := range numbers(from.Sequences) {
		if from.Sequences[number] != "" {
			reason := fmt.Sprintf("The %s cannot run the commands of the %s.", to.Name(), from.Model.Name())
			carried = append(carried, Carried{Carried: device.Carried{Fate: device.Dropped, Reason: reason}, Name: SequenceName(number)})
		}
	}
	return carried
}

func encodeSequences(key string, sequences device.Sequences) string {
	if len(sequences) == 0 {
		return ""
	}
	text := fmt.Sprintf("\n[axis.%s.sequences]\n", key)
	for _, number := range numbers(sequences) {
		text += fmt.Sprintf("%d = %s\n", number, tomlfile.Quote(sequences[number]))
	}
	return text
}

// parseSequences brings each text into the controller's form. A plan checks it, since a controller can hold a faulty one.
func parseSequences(table *tomlfile.Table, model device.Model) (sequences device.Sequences, err error) {
	for _, key := range table.Keys() {
		sequencer, is := model.(device.Sequencer)
		if !is {
			return nil, table.Errorf(key, "the %s stores no sequences; remove them", model.Name())
		}
		number, err := strconv.Atoi(key)
		if count := sequencer.SequenceRules().Count; err != nil || key != strconv.Itoa(number) || number < 0 || number >= count {
			return nil, table.Errorf(key, "there is no sequence %.20q; they go from 0 to %d", key, count-1)
		}
		text, err := table.Prose(key)
		if err != nil {
			return nil, err
		}
		sequences = overlaid(sequences, device.Sequences{number: sequencer.CheckSequence(text).Text})
	}
	return sequences, nil
}

// sequenceKey returns the key in a file of what SequenceName has named.
func sequenceKey(name string) (key string, is bool) { return strings.CutPrefix(name, sequencePrefix) }

package fuzztest

import (
	"context"
	"flag"
	"fmt"
	"io"
	"math/rand/v2"
	"regexp"
	"runtime/metrics"
	"strings"
	"testing"

	"go.uber.org/goleak"

	"stagewright/device"
	"stagewright/device/internal/drive"
	"stagewright/device/mx4q"
	"stagewright/device/ps3x"
	"stagewright/device/pwx"
	"stagewright/device/sim"
	"stagewright/device/sms60"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

var seeds = flag.Int("seeds", 1, "multiplies the seeded corpus")

// unit is a model in one dialect.
type unit struct {
	model device.Model
	open  func(context.Context, io.ReadWriteCloser, drive.Options) (device.Controller, error)
	setup []string
	busy  []string // commands that set it moving
	frame func(command string) string
	// payload finds the text of a reply, as its first group.
	payload *regexp.Regexp
}

var (
	inLine     = regexp.MustCompile(`([^\r\n]+)`)
	afterStar  = regexp.MustCompile(`\*([^\r\n]*)`)
	inTelegram = regexp.MustCompile(`(?s)\x02([^\x03]*)\x03`)

	psBusy = []string{"INIT1", "INIT2", "INIT3", "PSET1=90000", "PGO1", "REF2=4", "VGO3"}

	units = []unit{
		{ps3x.Models()[0], openPS, []string{"TERM=2"}, psBusy, withCR, inLine},
		{ps3x.Models()[1], openPS, []string{"TERM=0"}, psBusy, withCR, inLine},
		{sms60.Model(), sms60.Open, []string{"TERM=0"}, []string{"SET1=400000", "GO1"}, withCR, inLine},
		{sms60.Model(), sms60.Open, []string{"TERM=1"}, []string{"REF1=2"}, withCR, inLine},
		{mx4q.Model(), mx4q.Open, nil, []string{"@0", "M1", "A10", "V1000", "T20000", "G"}, telegram, inTelegram},
		{pwx.Model(), pwx.Open, nil, []string{"0MPI", "0A5", "0V1", "0D200000", "0L3", "0G", "0T1", "0N"}, withCR, afterStar},
	}
)

func unitOf(number uint8) unit { return units[int(number)%len(units)] }

func (u unit) commands() []device.Command { return u.model.(device.Lexicon).Commands() }

func openPS(ctx context.Context, port io.ReadWriteCloser, _ drive.Options) (device.Controller, error) {
	return ps3x.Open(ctx, port, ps3x.Options{})
}

func withCR(command string) string { return command + "\r" }

func telegram(text string) string {
	sum := byte(0)
	for _, b := range []byte(text + "\x03") {
		sum ^= b
	}
	return "\x02" + text + "\x03" + string([]byte{sum | 0x80})
}

func (u unit) simulator(t testing.TB, more ...string) *sim.Controller {
	simulator, err := sim.New(u.model.ID(), sim.Options{Setup: append(more[:len(more):len(more)], u.setup...)})
	if err != nil {
		t.Fatal(err)
	}
	return simulator
}

// extremes are the numbers at which parsers and arithmetic go wrong.
var extremes = strings.Fields(`0 1 -1 2 7 9 99 255 256 65536 8388607 FFFFFF 800000 2147483647 -2147483648 4294967296
	9223372036854775807 -9223372036854775808 99999999999999999999999 0.001 1e308 NaN - + 0000 1111111111111111`)

func pick[T any](random *rand.Rand, among []T) T { return among[random.IntN(len(among))] }

var (
	placeholder = regexp.MustCompile(`<[^>]*>`)
	option      = regexp.MustCompile(`\[[^\]]*\]`)
)

// drawCommand returns one of a manual's commands, with any numbers in it.
func drawCommand(random *rand.Rand, among []device.Command) string {
	syntax := pick(random, among).Syntax
	syntax = option.ReplaceAllStringFunc(syntax, func(choices string) string {
		return pick(random, append(strings.Split(strings.Trim(choices, "[]"), "|"), ""))
	})
	return placeholder.ReplaceAllStringFunc(syntax, func(name string) string {
		if name == "<n>" || random.IntN(3) == 0 {
			return fmt.Sprint(random.IntN(4))
		}
		return pick(random, extremes)
	})
}

// boundMemory fails the test if it allocates far more than any input warrants.
func boundMemory(t *testing.T) {
	const most = 512 << 20 // bytes, garbage included
	allocated := func() uint64 {
		sample := []metrics.Sample{{Name: "/gc/heap/allocs:bytes"}}
		metrics.Read(sample)
		return sample[0].Value.Uint64()
	}
	before := allocated()
	t.Cleanup(func() {
		if used := allocated() - before; used > most {
			t.Errorf("%d MB were allocated", used>>20)
		}
	})
}

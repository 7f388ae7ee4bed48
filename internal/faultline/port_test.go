package faultline

import (
	"errors"
	"io"
	"strings"
	"testing"
	"testing/synctest"
	"time"
)

// loop is a controller that sends back what it gets.
type loop struct{ bytes chan byte }

func (l loop) Write(p []byte) (int, error) {
	for _, b := range p {
		l.bytes <- b
	}
	return len(p), nil
}

func (l loop) Read(p []byte) (int, error) {
	b, open := <-l.bytes
	if !open {
		return 0, io.EOF
	}
	p[0] = b
	return 1, nil
}

func (l loop) Close() error {
	close(l.bytes)
	return nil
}

// echo returns what has come back after that time, and the error that ended the reading.
func echo(t *testing.T, o Options, prepare func(*Port), text string, wait time.Duration) (back string, err error) {
	synctest.Test(t, func(*testing.T) {
		p := New(loop{make(chan byte, 4096)}, o)
		prepare(p)
		var heard strings.Builder
		go func() { _, err = io.Copy(&heard, p) }()
		_, _ = io.WriteString(p, text)
		time.Sleep(wait)
		synctest.Wait()
		_ = p.Close()
		synctest.Wait()
		back = heard.String()
	})
	return back, err
}

func TestAPlantedFaultStrikesItsByte(t *testing.T) {
	for _, c := range []struct {
		fault Fault
		wait  time.Duration
		want  string
	}{
		{Fault{Kind: Drop, At: 1}, 0, "acd"},
		{Fault{Kind: Garble, At: 2, Flip: 0x20}, 0, "abCd"},
		{Fault{Kind: Double}, 0, "aabcd"},
		{Fault{Kind: Late, At: 2}, time.Second - 1, "ab"},
		{Fault{Kind: Late, At: 2}, time.Second, "abcd"},
		{Fault{Kind: Split, At: 3}, 15 * time.Millisecond, "abc"},
		{Fault{Kind: Split, At: 3}, 16 * time.Millisecond, "abcd"},
	} {
		for _, c.fault.Way = range []Way{ToController, ToHost} {
			if got, err := echo(t, Options{}, func(p *Port) { p.Plant(c.fault) }, "abcd", c.wait); got != c.want || err != nil {
				t.Errorf("%+v: got %q and %v, want %q", c.fault, got, err, c.want)
			}
		}
	}
}

func TestFaultsOfTheWholeLine(t *testing.T) {
	for want, c := range map[string]struct {
		prepare func(*Port)
		err     error
	}{
		"#abcd":            {func(*Port) {}, nil},
		"#abc":             {func(p *Port) { p.Plant(Fault{Kind: Drop, After: "ab", At: 1}) }, nil},
		"#ab":              {func(p *Port) { p.Plant(Fault{Kind: Cut, Way: ToHost, At: 2}) }, ErrVanished},
		"#a":               {func(p *Port) { p.Plant(Fault{Kind: Mute, Way: ToHost, At: 1}) }, nil},
		"":                 {func(p *Port) { p.Silence(true) }, nil},
		"xyzxyzxyzxyzxyzx": {func(p *Port) { p.Babble("xyz") }, nil},
	} {
		if got, err := echo(t, Options{Noise: "#"}, c.prepare, "abcd", 20*time.Millisecond); got != want || !errors.Is(err, c.err) {
			t.Errorf("got %q and %v, want %q and %v", got, err, want, c.err)
		}
	}
}

func TestTheSeedDecidesTheDamage(t *testing.T) {
	run := func(seed uint64) string {
		got, _ := echo(t, Options{Seed: seed}, func(p *Port) { p.SetRates(ToHost, Rates{Drop: 0.1, Garble: 0.1}) }, strings.Repeat("a", 1000), 0)
		return got
	}
	got := run(1)
	if got != run(1) || got == run(2) {
		t.Error("the damage does not follow the seed")
	}
	if sound := strings.Count(got, "a"); sound < 760 || sound > 840 || len(got) < 870 || len(got) > 930 {
		t.Errorf("%d bytes arrived, %d of them sound; want about 900 and 800", len(got), sound)
	}
}

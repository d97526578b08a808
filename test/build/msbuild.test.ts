import { basename } from 'node:path';
import { expect, it } from 'vitest';
import { readProject } from '../../src/build/project.js';
import { scratchFolder } from '../support/cli.js';

const scratch = scratchFolder();
const project = (body) => `<Project>\n${body}\n</Project>`;
const set = (properties) => `<PropertyGroup>${properties}</PropertyGroup>`;
const items = (entries) => `<ItemGroup>${entries}</ItemGroup>`;
const compile = (metadata) => `<ItemDefinitionGroup><ClCompile>${metadata}</ClCompile></ItemDefinitionGroup>`;
const define = (text, condition = '') =>
  compile(
    `<PreprocessorDefinitions Condition="${condition}">%(PreprocessorDefinitions);${text}</PreprocessorDefinitions>`,
  );
const toolset = (name) => `<Import Project="$(VCTargetsPath)\\Microsoft.Cpp.${name}" />`;

for (const name of ['p/a.c', 'p/b.c', 'p/lib (old)/c[1].c', 'sheets/beside']) scratch.write(name, '');
scratch.write('top.props', project(set('<Top>$(MSBuildThisFileName)</Top>')));
scratch.write('Directory.Build.props', project(set('<Shared>$(Early)shared</Shared>')));
scratch.write('Directory.Build.targets', project(set('<Last>targets</Last>')));
scratch.write('sheets/list.props', project(items('<ProjectConfiguration Include="Win8 Debug|x64" />')));
scratch.write(
  'sheets/exists.props',
  project(`<PropertyGroup Condition="Exists('beside')"><A>1</A><B Condition="Exists('a.c')">2</B></PropertyGroup>`),
);

const read = (body) => readProject(scratch.write('p/p.vcxproj', project(items('<ClCompile Include="a.c" />') + body)));

it.each([
  ['properties in order', set('<A>1</A><B>$(a)</B><A>$(A)2</A>') + define('X=$(A)$(B)'), ['X=121']],
  ['a global property', set('<Platform>Win32</Platform>') + define('$(Platform)_$(PlatformArchitecture)'), ['x64_64']],
  ['a property made of an unset one', set('<A>$(Unset)</A>') + define('X', "'$(A)'==''"), ['X']],
  ['escapes', set('<A>a%3Bb</A>') + define('X=$(A);Y=%24(A)', "'$(A)'=='a;b'"), ['X=a;b', 'Y=$(A)']],
  [
    'string methods',
    define("X=$(Configuration.Replace('bug', ',').ToUpper())", "$(Platform.EndsWith('64'))"),
    ['X=DE,'],
  ],
  ['quotes inside quotes', define('X', "'$(Platform.TrimStart('x'))' &gt; 32"), ['X']],
  ['nested functions', set('<V>6.30</V>') + define("X=$([MSBuild]::Add($(V.Split('.')[1]), 1))"), ['X=31']],
  ['version functions', define('X', "$([MSBuild]::VersionLessThan('6.4', 'v6.30'))"), ['X']],
  ['a file above', `<Import Project="$([MSBuild]::GetPathOfFileAbove('TOP.props'))" />${define('$(Top)')}`, ['top']],
  ['wildcard imports', `<Import Project="..\\t*.props;none*.props" />${define('$(Top)')}`, ['top']],
  ['the base of Exists', `<Import Project="..\\sheets\\exists.props" />${define('X=$(A)$(B)')}`, ['X=12']],
  ['a path in an unset folder', define('X', "Exists('$(Unset)\\')"), []],
  ['a path into the WDK', define('X', "Exists('$(WDKContentRoot)\\')"), []],
  [
    'Directory.Build files',
    set('<Early>e</Early><Last>p</Last>') + toolset('Default.props') + define('$(Shared);$(Last)'),
    ['eshared', 'targets'],
  ],
  [
    'the target version',
    set('<TargetVersion>Windows8</TargetVersion>') +
      toolset('props') +
      define('OLD', '$(_NT_TARGET_VERSION) &lt; $(_NT_TARGET_VERSION_WIN8)') +
      define('NEW', '$(_NT_TARGET_VERSION) >= $(_NT_TARGET_VERSION_WIN7)'),
    ['NEW'],
  ],
  [
    'Choose',
    `<Choose><When Condition="0x10 &lt; 9">${set('<A>1</A>')}</When><Otherwise>${set('<A>2</A>')}</Otherwise></Choose>${define('X=$(A)')}`,
    ['X=2'],
  ],
  ['a condition on metadata', define('A') + define('B', "'%(ClCompile.PreprocessorDefinitions)' != ''"), ['A', 'B']],
  ["a file's own metadata", define('FILE_%(Filename)'), ['FILE_a']],
  ['metadata in attributes', items('<ClCompile Update="A.C" PreprocessorDefinitions="X" />'), ['X']],
  [
    'options',
    define('GONE') + compile('<AdditionalOptions>/D "A=1 2" -DB=\\"b\\" /DC#3 /UGONE /Zi</AdditionalOptions>'),
    ['A=1 2', 'B="b"', 'C=3'],
  ],
  ['an unused function', set('<OutDir>$([System.DateTime]::Now)</OutDir>'), []],
])('evaluates %s', (_, body, defines) => {
  const { sources, notes } = read(body);
  expect([sources[0].defines, notes]).toEqual([defines, []]);
});

it.each([
  ['<Mine Include="b.c" /><ClCompile Include="@(Mine)" />', ['a.c', 'b.c']],
  ['<ClCompile Include="@(Mine)" /><Mine Include="b.c" />', ['a.c']],
  [`<Mine Include="b.idl" /><ClCompile Include="@(Mine->'%(Filename).c')" />`, ['a.c', 'b.c']],
  [`<Mine Include="x" /><ClCompile Include="b.c" Condition="'@(Mine)' != ''" />`, ['a.c', 'b.c']],
  ['<ClCompile Include="**\\lib (old)\\*.c" />', ['a.c', 'c[1].c']],
  ['<ClCompile Include="*.c" Exclude="@(ClCompile)" ExcludedFromBuild="true" />', ['a.c']],
  ['<ClCompile Include="b.c;gone.c" /><ClCompile Remove="gone.c;A.c" />', ['b.c']],
])('lists the sources of %s', (entries, names) => {
  expect(read(items(entries)).sources.map(({ path }) => basename(path))).toEqual(names);
});

it.each([
  [define('X=$(Unset)'), ['X='], ':2: $(Unset) has no value, and is empty in the define X=$(Unset)'],
  [define('X=$(KMDF_VERSION_MAJOR)'), [], ':2: the define X=$(KMDF_VERSION_MAJOR) is left out'],
  [
    `\n${set('<A>$([System.DateTime]::Now)</A>')}\n${define('X=$(A)')}`,
    [],
    ':3: the define X=$([System.DateTime]::Now) is left out',
  ],
  [define('X', '$(Platform.PadLeft(4)) != 1'), [], 'the function PadLeft is not supported'],
  [define('X', '$(Unset) > 1'), [], ':2: the condition $(Unset) > 1 is taken as false: "" is neither a number'],
  [define('X', "'$(VisualStudioVersion)' != '17.0'"), ['X'], 'with it empty, this condition is true'],
  [
    compile('<AdditionalIncludeDirectories>$(Unset)\\</AdditionalIncludeDirectories>'),
    [],
    ':2: the include folder $(Unset)\\ is left out',
  ],
  [define('_IA64_;X'), ['X'], ': the define _IA64_ is left out'],
  [items('<ProjectConfiguration Include="Debug|ARM" />'), [], ':1: the settings of Debug|ARM are used'],
  ['<Import Project="$(Unset)gone.props" />', [], ':2: the import gone.props does not exist'],
  [`<Target Name="T">${items('<ClCompile Include="b.c" />')}</Target>`, [], ':2: the target T is not run'],
])('reports %s', (body, defines, note) => {
  const { sources, notes } = read(body);
  expect(sources[0].defines).toEqual(defines);
  expect(notes).toContainEqual(expect.stringContaining(note));
  for (const text of notes) expect(text).toContain('p.vcxproj:');
});

it('finds the configurations in a property sheet', () => {
  expect(read('<Import Project="..\\sheets\\list.props" />').configuration).toBe('Win8 Debug|x64');
});

it.each([
  [
    items('<ClCompile Include="$(IntDir)a.c" />'),
    /p.vcxproj:2:\d+: the source file \$\(IntDir\)a.c does not exist: \$\(IntDir\) is/,
  ],
  [set(`<A>aa</A>${'<A>$(A)$(A)</A>'.repeat(40)}`), /p.vcxproj:2:\d+: this expands to over/],
])('refuses mistake %#', (body, message) => expect(() => read(body)).toThrow(message));

import { basename, join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { readProject } from '../../src/build/project.js';
import { scratchFolder } from '../support/cli.js';

const scratch = scratchFolder();

describe('a vcxproj', () => {
  const project = (body) =>
    `<?xml version="1.0" encoding="utf-8"?>\r\n<Project xmlns="http://schemas.microsoft.com/developer/msbuild/2003">\r\n${body}</Project>`;
  for (const name of ['Main.c', 'rx.c', 'old.c', 'extra.cpp', 'Inc/a.h', 'lib/one.c', 'lib/two.c', 'proj/nic.inf'])
    scratch.write(`tree/${name}`, '');
  scratch.write(
    'tree/Common.props',
    project(String.raw`<ItemDefinitionGroup><ClCompile>
      <AdditionalIncludeDirectories>$(MSBuildThisFileDirectory)inc;$(DDK_INC_PATH);%(AdditionalIncludeDirectories)</AdditionalIncludeDirectories>
      <PreprocessorDefinitions>SHARED=$(Late)</PreprocessorDefinitions>
    </ClCompile></ItemDefinitionGroup>`),
  );
  const text = project(String.raw`
    <ItemGroup>
      <ProjectConfiguration Include="Debug|ARM64" /><ProjectConfiguration Include="Release|x64" /><ProjectConfiguration Include="Debug|x64" />
    </ItemGroup>
    <Import Project="$(VCTargetsPath)\Microsoft.Cpp.props" />
    <Import Project="..\common.PROPS" />
    <PropertyGroup><TargetName>nic</TargetName><Late>7</Late></PropertyGroup>
    <ItemDefinitionGroup Condition="'$(Configuration)|$(Platform)'=='Debug|x64'"><ClCompile>
      <PreprocessorDefinitions>%(PreprocessorDefinitions);CHECKED;LIST=a%3Bb</PreprocessorDefinitions>
    </ClCompile></ItemDefinitionGroup>
    <ItemGroup>
      <ClCompile Include="..\main.c; ..\RX.C"><WppTraceFunction>Trace(LEVEL,MSG,...)</WppTraceFunction></ClCompile>
      <ClCompile Include="..\lib\*.c" Exclude="..\lib\two.c"><AdditionalOptions>/W4 /DLIB=1</AdditionalOptions></ClCompile>
      <ClCompile Include="..\old.c"><ExcludedFromBuild Condition="'$(Configuration)'=='Debug'">true</ExcludedFromBuild></ClCompile>
      <ClCompile Include="..\extra.cpp" />
    </ItemGroup>`);
  const file = scratch.write('tree/proj/nic.vcxproj', Buffer.from(`\ufeff${text}`, 'utf16le'));

  it('gives the sources, defines and includes of Debug|x64', () => {
    const { name, configuration, debug, sources, infs, notes } = readProject(file);
    expect([name, configuration, debug, infs.map((path) => basename(path))]).toEqual([
      'nic',
      'Debug|x64',
      true,
      ['nic.inf'],
    ]);
    expect(sources.map(({ path }) => basename(path).toLowerCase())).toEqual(['main.c', 'rx.c', 'one.c', 'extra.cpp']);
    expect(sources[0].defines).toEqual(['SHARED=7', 'CHECKED', 'LIST=a;b']);
    expect(sources[2].defines.at(-1)).toBe('LIB=1');
    expect(sources[0].includes.map((path) => basename(path).toLowerCase())).toEqual(['inc', 'proj']);
    expect(sources[0].traceFunctions).toEqual(['Trace']);
    expect(notes).toEqual([]);
  });

  it('is found in its folder, in another configuration', () => {
    const { debug, sources } = readProject(join(scratch.path, 'tree'), 'release');
    expect([debug, sources.length, sources[0].defines]).toEqual([false, 5, ['SHARED=7']]);
  });

  it('names the configurations that it has', () => {
    expect(() => readProject(file, 'Retail')).toThrow(
      'has no configuration "Retail"; it has Debug|ARM64, Release|x64, Debug|x64',
    );
  });

  it.each([
    [
      '<ItemGroup>\r\n  <ClCompile Include="gone.c" /></ItemGroup>',
      /bad.vcxproj:4:3: the source file gone.c does not exist/,
    ],
    ['<ItemGroup>\r\n</Group>', /bad.vcxproj:\d+:\d+: this is not well-formed XML/],
    ['', /it has no C source/],
  ])('places a mistake', (body, message) => {
    expect(() => readProject(scratch.write('bad/bad.vcxproj', project(body)))).toThrow(message);
  });
});
